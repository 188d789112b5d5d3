"""The plots of a calibration's validation."""

from casefiles.records import CalibrationRecord
from casefiles.store.serial import from_plain


def tippett_plot(record: CalibrationRecord) -> bytes:
    """The validation's Tippett plot as a PNG."""
    from forensic.evidence import Validation
    from forensic.evidence.plots import tippett_png

    return tippett_png(from_plain(Validation, record.validation))
