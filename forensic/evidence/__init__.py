"""From a likeness to a weight of evidence, learnt from a reference population and validated."""

from forensic.evidence.calibration import (
    FEWEST_WRITERS,
    Calibration,
    Evidence,
    TooFewWriters,
    calibrate,
)
from forensic.evidence.performance import Performance, Validation
from forensic.evidence.reference import ReferencePage, describe_reference
from forensic.evidence.wording import BANDS, verbal

__all__ = [
    "BANDS",
    "FEWEST_WRITERS",
    "Calibration",
    "Evidence",
    "Performance",
    "ReferencePage",
    "TooFewWriters",
    "Validation",
    "calibrate",
    "describe_reference",
    "verbal",
]
