"""From a page to the handwriting on it."""

from forensic.cleaning.marks import marks_model
from forensic.cleaning.network import separation_model
from forensic.cleaning.orientation import orientation_model
from forensic.cleaning.overlay import separation_picture
from forensic.cleaning.pipeline import label_marks, prepare
from forensic.cleaning.restoration import restoration_model
from forensic.cleaning.standard import size_model

__all__ = ["cleaning_id", "label_marks", "prepare", "separation_picture"]

# Raise this with any change to the code that gives other Writings, so that caches are rebuilt.
_VERSION = 3


def cleaning_id() -> str:
    """Part of every method's model id."""
    models = (
        size_model(),
        separation_model(),
        marks_model(),
        orientation_model(),
        restoration_model(),
    )
    return " ".join([str(_VERSION), *(model.id for model in models)])
