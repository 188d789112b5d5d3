"""A page becomes evidence: load, clean, segment, describe, rank, weigh, validate.

The public API is `__all__`; every other name in this package is internal.
"""

from typing import TYPE_CHECKING

from recognition.exports import lazy_exports

if TYPE_CHECKING:
    from forensic.cleaning import prepare
    from forensic.cleaning.binarize import binarize
    from forensic.loading import read_page
    from forensic.page import Page, Region, Step, Writing
    from forensic.ranking import Candidate

__all__ = ["Candidate", "Page", "Region", "Step", "Writing", "binarize", "prepare", "read_page"]

__getattr__ = lazy_exports(
    __name__,
    {
        "forensic.page": "Page Region Step Writing",
        "forensic.loading": "read_page",
        "forensic.cleaning": "prepare",
        "forensic.cleaning.binarize": "binarize",
        "forensic.ranking": "Candidate",
    },
)
