"""Pen input as a page of writing, so that writers are ranked and reported as they are for scans."""

from forensic.pen.joining import join_ink
from forensic.pen.opening import open_ink
from forensic.pen.paths import PenWriting

MIXED_KINDS = (
    "Pen input and scans are not compared with each other, because the error rate of that has not "
    "been measured. Give known writing of the same kind as the questioned writing."
)
NO_RATIO = (
    "No likelihood ratio is given for pen input: calibrations are fitted on scans and do not hold "
    "for it. The score is a lead, not a weight of evidence."
)

__all__ = ["MIXED_KINDS", "NO_RATIO", "PenWriting", "join_ink", "open_ink"]
