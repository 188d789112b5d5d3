"""The studies of `evaluate --study`, in one table."""

from collections.abc import Sequence
from functools import partial

from forensic.kinds import KINDS
from forensic.methods import METHODS, Listing, methods_of
from forensic.validation.studies import growth, variants
from forensic.validation.studies.comparisons import (
    by_condition,
    compared,
    decisions,
    match_curve,
    open_set,
)
from forensic.validation.studies.study import Findings, Study
from recognition.support.errors import UsageError

__all__ = ["STUDIES", "Findings", "Study", "method_for_studies"]


def _any(listing: Listing) -> bool:
    return True


def _of_pictures(listing: Listing) -> bool:
    return KINDS[listing.kind].has_pixels and listing.takes_classifier


STUDIES = {
    "cmc": Study(_any, variants.unchanged, match_curve),
    "writers": Study(_any, variants.unchanged, growth.by_writers),
    "open-set": Study(_any, variants.unchanged, open_set),
    "amount": Study(_of_pictures, variants.amounts, partial(compared, "Amount of questioned text")),
    "conditions": Study(_of_pictures, variants.conditions, by_condition),
    "methods": Study(_of_pictures, variants.methods, partial(compared, "Methods and classifiers")),
    "classifiers": Study(
        _of_pictures, variants.classifiers, partial(compared, "{method} by classifier")
    ),
    "sensitivity": Study(_of_pictures, variants.classifiers, decisions),
    "features": Study(None, variants.features, partial(compared, "Each feature alone")),
    "consistency": Study(None, variants.features, growth.consistency),
    "distance": Study(None, variants.distances, partial(compared, "Distances"), "sift"),
    "redundancy": Study(None, variants.redundancies, growth.by_redundancy, "character"),
    "codebook": Study(None, variants.codebook_sizes, partial(compared, "Codebook size")),
    "hinge": Study(None, variants.hinge_directions, partial(compared, "Hinge directions")),
    "pooling": Study(None, variants.poolings, partial(compared, "Pooling of each feature")),
    "wavelet": Study(None, variants.wavelets, partial(compared, "Wavelets")),
}


def methods_in(study: str) -> list[str]:
    """The methods that a study can be run on."""
    suits = STUDIES[study].suits or (lambda listing: study in listing.studies)
    return [name for name, listing in METHODS.items() if suits(listing)]


def method_for_studies(names: Sequence[str], method: str | None, kind: str) -> str:
    """The method named, or else the first of this kind that suits all these studies."""
    for name in names:
        if name not in STUDIES:
            raise UsageError(f"There is no study '{name}'. Choose from: {', '.join(STUDIES)}.")
    first = (STUDIES[names[0]].preferred, KINDS[kind].default_method)
    candidates = [method] if method else sorted(methods_of(kind), key=lambda m: m not in first)
    for candidate in candidates:
        if all(candidate in methods_in(name) for name in names):
            return candidate
    only = candidates[0] if len(candidates) == 1 else None
    needs = "; ".join(
        f"'{name}' takes {', '.join(methods_in(name))}"
        for name in names
        if only not in methods_in(name)
    )
    if only:
        raise UsageError(f"The method '{only}' does not suit the study: {needs}.")
    raise UsageError(f"No one method suits these studies: {needs}. Run them separately.")
