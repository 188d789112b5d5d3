"""The studies of `evaluate --study`, in one table."""

from collections.abc import Sequence
from functools import partial

from forensic.validation.studies import growth, variants
from forensic.validation.studies.comparisons import compared, decisions, match_curve
from forensic.validation.studies.open_set import open_set
from forensic.validation.studies.study import Findings, Study
from forensic.validation.studies.variants import PUBLISHED
from recognition.support.errors import UsageError

__all__ = ["STUDIES", "Findings", "Study", "method_for_studies"]

_SCANS = ("auto", *PUBLISHED)
_ANY = (*_SCANS, "pen-path")

STUDIES = {
    "cmc": Study(_ANY, variants.unchanged, match_curve),
    "writers": Study(_ANY, variants.unchanged, growth.by_writers),
    "open-set": Study(_ANY, variants.unchanged, open_set),
    "amount": Study(_SCANS, variants.amounts, partial(compared, "Amount of questioned text")),
    "conditions": Study(_SCANS, variants.conditions, partial(compared, "Condition of the page")),
    "methods": Study(_SCANS, variants.methods, partial(compared, "Methods and classifiers")),
    "classifiers": Study(_SCANS, variants.classifiers, partial(compared, "{method} by classifier")),
    "sensitivity": Study(_SCANS, variants.classifiers, decisions),
    "features": Study(PUBLISHED, variants.features, partial(compared, "Each feature alone")),
    "consistency": Study(PUBLISHED, variants.features, growth.consistency),
    "distance": Study(PUBLISHED[::-1], variants.distances, partial(compared, "Distances")),
    "redundancy": Study(("character", "grapheme"), variants.redundancies, growth.by_redundancy),
    "codebook": Study(("grapheme",), variants.codebook_sizes, partial(compared, "Codebook size")),
    "hinge": Study(("grapheme",), variants.hinge_directions, partial(compared, "Hinge directions")),
    "wavelet": Study(("wd-lbp",), variants.wavelets, partial(compared, "Wavelets")),
}


def method_for_studies(names: Sequence[str], method: str | None) -> str:
    """The method named, or else the first that suits all these studies."""
    for name in names:
        if name not in STUDIES:
            raise UsageError(f"There is no study '{name}'. Choose from: {', '.join(STUDIES)}.")
    for candidate in [method] if method else STUDIES[names[0]].methods:
        if all(candidate in STUDIES[name].methods for name in names):
            return candidate
    needs = "; ".join(
        f"'{name}' takes {', '.join(STUDIES[name].methods)}"
        for name in names
        if method not in STUDIES[name].methods
    )
    if method:
        raise UsageError(f"The method '{method}' does not suit the study: {needs}.")
    raise UsageError(f"No one method suits these studies: {needs}. Run them separately.")
