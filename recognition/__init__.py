"""The shared core, and what reads symbols: pen input, scanned letters and script rules.

The public API is `__all__`; every other name in this package is internal.
"""

from typing import TYPE_CHECKING

from recognition.exports import lazy_exports

if TYPE_CHECKING:
    from recognition.candidates import Recognition
    from recognition.errors import (
        InputError,
        KaippadaError,
        LabError,
        ModelError,
        UnsuitableError,
        UsageError,
    )
    from recognition.ink.auto.shipped import shipped_recogniser
    from recognition.ink.formats import read_ink, write_ink
    from recognition.ink.reading.reader import Reading, read_text
    from recognition.ink.recognisers import load_recogniser, save_recogniser, train_recogniser
    from recognition.ink.sample import Ink
    from recognition.scripts.transliteration import transliterate

__all__ = [
    "Ink",
    "InputError",
    "KaippadaError",
    "LabError",
    "ModelError",
    "Reading",
    "Recognition",
    "UnsuitableError",
    "UsageError",
    "load_recogniser",
    "read_ink",
    "read_text",
    "save_recogniser",
    "shipped_recogniser",
    "train_recogniser",
    "transliterate",
    "write_ink",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "recognition.errors": "InputError KaippadaError LabError ModelError UnsuitableError UsageError",
        "recognition.ink.sample": "Ink",
        "recognition.ink.formats": "read_ink write_ink",
        "recognition.candidates": "Recognition",
        "recognition.ink.auto.shipped": "shipped_recogniser",
        "recognition.ink.recognisers": "load_recogniser save_recogniser train_recogniser",
        "recognition.ink.reading.reader": "Reading read_text",
        "recognition.scripts.transliteration": "transliterate",
    },
)
