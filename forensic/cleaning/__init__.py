"""From a page to the handwriting on it."""

from forensic.cleaning.overlay import separation_picture
from forensic.cleaning.pipeline import prepare
from forensic.cleaning.standard import cleaning_model

__all__ = ["cleaning_id", "prepare", "separation_picture"]

# Raise this with any change to the code that gives other Writings, so that caches are rebuilt.
_VERSION = 1


def cleaning_id() -> str:
    """Part of every method's model id."""
    return f"{_VERSION} {cleaning_model().id}"
