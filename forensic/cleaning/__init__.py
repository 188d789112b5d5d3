"""From a page to the handwriting on it."""

from forensic.cleaning.fitted import cleaning_model
from forensic.cleaning.orientation import orientation_model
from forensic.cleaning.overlay import separation_picture
from forensic.cleaning.pipeline import prepare, sorted_marks
from forensic.cleaning.segmenter import separation_model
from forensic.cleaning.sorting import marks_model

__all__ = ["cleaning_id", "prepare", "separation_picture", "sorted_marks"]

# Raise this with any change to the code that gives other Writings, so that caches are rebuilt.
_VERSION = 2


def cleaning_id() -> str:
    """Part of every method's model id."""
    models = cleaning_model(), separation_model(), marks_model(), orientation_model()
    return " ".join([str(_VERSION), *(model.id for model in models)])
