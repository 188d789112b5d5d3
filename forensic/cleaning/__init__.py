"""From a page to the handwriting on it."""

from forensic.cleaning.pipeline import prepare

__all__ = ["prepare"]
