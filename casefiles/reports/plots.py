"""The plots of a calibration's validation."""

from collections.abc import Collection

from casefiles.records import CalibrationRecord
from casefiles.store.serial import from_plain


def tippett_plot(record: CalibrationRecord, reported: Collection[float] = ()) -> bytes:
    """The validation's Tippett plot as a PNG, with the `reported` log10 ratios marked."""
    from forensic.evidence import Validation
    from forensic.evidence.plots import tippett_png

    return tippett_png(from_plain(Validation, record.validation), reported)
