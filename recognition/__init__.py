"""The shared core, and what reads symbols: pen input, scanned letters and script rules.

The public API is `__all__`; every other name in this package is internal.
"""

from typing import TYPE_CHECKING

from recognition.support.exports import lazy_exports

if TYPE_CHECKING:
    from recognition.candidates import Candidate, Recognition
    from recognition.ink.formats import read_ink, write_ink
    from recognition.ink.model import InkModel
    from recognition.ink.reading.reader import Reading, ReadSymbol, ReadWord
    from recognition.ink.sample import Ink
    from recognition.letters import LetterModel, LetterSettings
    from recognition.scripts.transliteration import transliterate
    from recognition.support.errors import (
        InputError,
        KaippadaError,
        LabError,
        ModelError,
        UnsuitableError,
        UsageError,
    )

__all__ = [
    "Candidate",
    "Ink",
    "InkModel",
    "InputError",
    "KaippadaError",
    "LabError",
    "LetterModel",
    "LetterSettings",
    "ModelError",
    "ReadSymbol",
    "ReadWord",
    "Reading",
    "Recognition",
    "UnsuitableError",
    "UsageError",
    "read_ink",
    "transliterate",
    "write_ink",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "recognition.support.errors": (
            "InputError KaippadaError LabError ModelError UnsuitableError UsageError"
        ),
        "recognition.candidates": "Candidate Recognition",
        "recognition.ink.sample": "Ink",
        "recognition.ink.formats": "read_ink write_ink",
        "recognition.ink.model": "InkModel",
        "recognition.ink.reading.reader": "ReadSymbol ReadWord Reading",
        "recognition.letters": "LetterModel LetterSettings",
        "recognition.scripts.transliteration": "transliterate",
    },
)
