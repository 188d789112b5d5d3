"""From a likeness to a weight of evidence, learnt from a reference population and validated."""

from forensic.evidence.calibration import Calibration
from forensic.evidence.fitting import FEWEST_WRITERS, TooFewWriters, calibrate
from forensic.evidence.performance import Performance, Validation
from forensic.evidence.reference import ReferencePage, describe_reference
from forensic.evidence.weighing import Evidence, Party
from forensic.evidence.wording import BANDS, verbal

__all__ = [
    "BANDS",
    "FEWEST_WRITERS",
    "Calibration",
    "Evidence",
    "Party",
    "Performance",
    "ReferencePage",
    "TooFewWriters",
    "Validation",
    "calibrate",
    "describe_reference",
    "verbal",
]
