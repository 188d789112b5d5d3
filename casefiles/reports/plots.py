"""The plots of a calibration's validation."""

from collections.abc import Collection
from dataclasses import fields

from casefiles.records import CalibrationRecord
from casefiles.store.serial import from_plain


def tippett_plot(record: CalibrationRecord, reported: Collection[float] = ()) -> bytes:
    """The validation's Tippett plot as a PNG, with the `reported` log10 ratios marked."""
    from forensic.evidence.performance import Validation
    from forensic.evidence.plots import tippett_png

    shared = {each.name for each in fields(Validation)}
    plain = {name: value for name, value in record.validation.items() if name in shared}
    simulated = record.validation.get("simulations")
    names = ("Genuine", "Simulated") if simulated else ("Same writer", "Different writers")
    return tippett_png(from_plain(Validation, plain), reported, names)
