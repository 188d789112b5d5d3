"""A page becomes evidence: load, clean, segment, describe, rank, weigh, validate.

The public API is `__all__`; every other name in this package is internal.
"""

from typing import TYPE_CHECKING

from recognition.support.exports import lazy_exports

if TYPE_CHECKING:
    from forensic.instructions import Instructions
    from forensic.page import Region, Step
    from forensic.ranking import Candidate
    from forensic.signatures.finding import SpecimenFinding
    from forensic.signatures.trials import SimulationRates
    from forensic.validation.figures import Figures
    from forensic.validation.studies import Findings

__all__ = [
    "Candidate",
    "Figures",
    "Findings",
    "Instructions",
    "Region",
    "SimulationRates",
    "SpecimenFinding",
    "Step",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "forensic.instructions": "Instructions",
        "forensic.page": "Region Step",
        "forensic.ranking": "Candidate",
        "forensic.signatures.finding": "SpecimenFinding",
        "forensic.signatures.trials": "SimulationRates",
        "forensic.validation.figures": "Figures",
        "forensic.validation.studies": "Findings",
    },
)
