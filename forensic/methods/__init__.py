"""Ways to describe and compare writing, each behind one protocol."""

from importlib import import_module

from forensic.methods.protocol import Method
from recognition.support.errors import UsageError

# Name -> module and class, which takes the classifier's name or None. Imported on first use.
METHODS = {
    "auto": ("forensic.methods.auto", "Auto"),
    "grapheme": ("forensic.methods.published.grapheme", "GraphemeScheme"),
    "character": ("forensic.methods.published.character", "CharacterScheme"),
    "wd-lbp": ("forensic.methods.published.wd_lbp", "WaveletScheme"),
    "sift": ("forensic.methods.published.sift", "SiftScheme"),
    "pen-path": ("forensic.methods.pen_path", "PenPath"),
}


def get_method(name: str = "auto", classifier: str | None = None) -> Method:
    """The method of this name, deciding by its default unless a classifier is named."""
    if name not in METHODS:
        raise UsageError(f"There is no method '{name}'. Choose one of: {', '.join(METHODS)}.")
    module, method = METHODS[name]
    return getattr(import_module(module), method)(classifier)
