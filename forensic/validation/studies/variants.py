"""The trials of each study: the method, varied in one respect."""

from dataclasses import replace
from itertools import product

from forensic.features import redundancy
from forensic.methods import METHODS, get_method, methods_of
from forensic.methods.protocol import Method
from forensic.methods.published.by_character import SchemeByCharacter
from forensic.methods.published.character import CharacterScheme
from forensic.methods.published.codebooks import SIDES
from forensic.methods.published.grapheme import HINGE_DIRECTIONS, GraphemeScheme
from forensic.methods.published.scheme import Scheme
from forensic.methods.published.wd_lbp import WAVELETS, WaveletScheme
from forensic.validation.portions import PORTIONS
from forensic.validation.trials import Trial
from recognition.classifiers import CLASSIFIERS


def unchanged(method: Method) -> list[Trial]:
    return [Trial(method)]


def amounts(method: Method) -> list[Trial]:
    parts = [Trial(method, {"amount": name}, portion=name) for name in PORTIONS]
    return [*parts, Trial(method, {"amount": "page"})]


def conditions(method: Method) -> list[Trial]:
    from forensic.validation.conditions import CONDITIONS

    degraded = [Trial(method, {"condition": name}, condition=name) for name in CONDITIONS]
    return [Trial(method, {"condition": "as given"}), *degraded]


def classifiers(method: Method) -> list[Trial]:
    own = [None] if get_method(method.name).classifier is None else []
    names = [*own, *(CLASSIFIERS if METHODS[method.name].takes_classifier else ())]
    return [Trial(get_method(method.name, name), {"classifier": name or "own"}) for name in names]


def methods(method: Method) -> list[Trial]:
    return [
        replace(trial, labels={"method": name, **trial.labels})
        for name in methods_of(METHODS[method.name].kind)
        for trial in classifiers(get_method(name))
    ]


def features(method: Scheme) -> list[Trial]:
    trials = [Trial(method, {"feature": name}, name) for name in method.features]
    if isinstance(method, CharacterScheme):
        name = "point_curvature"
        trials.append(Trial(replace(method, by_points=True), {"feature": name}, name))
    return [*trials, Trial(method, {"feature": "combined"})]


def codebook_sizes(method: GraphemeScheme) -> list[Trial]:
    return [
        Trial(replace(method, side=side), {"size": f"{side}x{side}", "feature": name}, feature)
        for side in SIDES
        for name, feature in (("codebook", "codebook"), ("combined", None))
    ]


def hinge_directions(method: GraphemeScheme) -> list[Trial]:
    return [
        Trial(replace(method, directions=count), {"directions": count, "feature": name}, feature)
        for count in HINGE_DIRECTIONS
        for name, feature in (("hinge", "hinge"), ("combined", None))
    ]


def wavelets(method: WaveletScheme) -> list[Trial]:
    return [Trial(replace(method, wavelet=name), {"wavelet": name}) for name in WAVELETS]


def distances(method: Scheme) -> list[Trial]:
    nearest = replace(method, chosen_classifier="knn")
    plain = [
        Trial(replace(nearest, distance=name), {"distance": name}) for name in redundancy.DISTANCES
    ]
    return [*plain, Trial(nearest, {"distance": "whitened"})]


def redundancies(method: SchemeByCharacter) -> list[Trial]:
    rules = [*product(redundancy.MEASURED_WAYS, redundancy.DISTANCES), ("random", ""), ("none", "")]
    return [
        Trial(
            replace(method, redundancy=redundancy.Redundancy(way, distance or "chi-square")),
            {"way": way, "distance": distance},
        )
        for way, distance in rules
    ]
