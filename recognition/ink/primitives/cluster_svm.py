"""Route a symbol to a cluster by its number of primitives and one test; each has its own SVM."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition, ranked
from recognition.classifiers import make_classifier, restore_classifier
from recognition.classifiers.estimators import Classifier
from recognition.ink.primitives.alphabet import RISING
from recognition.ink.primitives.features import Example, Primitive, cut_examples, cut_symbol
from recognition.ink.recognisers.protocol import State
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings

EXAMPLES_PER_LABEL = 60
# Each feature is followed by the number of the primitive on which it is measured.
PRINTED_FEATURES = {
    "A": "cusp2 code2 turns2",
    "B": "cusp3 direction1 code1 code2 code3 cross3",
    "C-up": "cross3 length1 length2 length3 line3 slant4 code1",
    "C-down": "line1 code1 cusp3 direction4 code4 length4",
    "D-up": "direction1 cross4 code2 code3 code4",
    "D-down": "direction1 cusp5 length3 code5",
    "E": "direction1 length3 line3 code4 code6",
    "F-line": "line3 cusp7 direction7 code6",
    "F-arc": "direction1 cusp2 cross6 line6 code3",
    "G": "direction1 cusp2",
}
_EVERY_FEATURE = ("direction", "code", "line", "slant", "length", "turns", "cusp", "cross")
_UNITS = {"length": 8.0, "turns": 2.0}


def cluster_of(primitives: Sequence[Primitive]) -> str:
    """The source's cluster; other counts than two to eight have one each, named by the count."""
    count = len(primitives)
    if count == 4:
        return "C-up" if primitives[0].direction == RISING else "C-down"
    if count == 5:
        return "D-up" if primitives[-1].direction == RISING else "D-down"
    if count == 7:
        return "F-line" if primitives[2].line else "F-arc"
    return {2: "A", 3: "B", 6: "E", 8: "G"}.get(count, str(count))


def feature_row(primitives: Sequence[Primitive], printed: bool) -> Array:
    """The features printed for the symbol's cluster, or all of them on every primitive."""
    listed = PRINTED_FEATURES.get(cluster_of(primitives)) if printed else None
    if listed:
        chosen = [(name[:-1], primitives[int(name[-1]) - 1]) for name in listed.split()]
    else:
        names = _EVERY_FEATURE if printed else (*_EVERY_FEATURE, "course", "place")
        chosen = [(name, primitive) for primitive in primitives for name in names]
    return np.array([number for pair in chosen for number in _encoded(*pair)], np.float32)


@dataclass(frozen=True)
class ClusterSvm:
    """A cluster's members are the labels whose training examples were routed to it."""

    name: ClassVar[str] = "primitive-svm"
    machines: Mapping[str, Classifier]
    printed: bool

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted({str(c) for svm in self.machines.values() for c in svm.classes_}))

    @classmethod
    def train(cls, samples: Sequence[Ink], settings: InkSettings) -> Self:
        printed = settings.primitive_features == "printed"
        return cls.fit(cut_examples(samples, EXAMPLES_PER_LABEL), printed)

    @classmethod
    def fit(cls, examples: Sequence[Example], printed: bool) -> Self:
        clusters = defaultdict(list)
        for example in examples:
            clusters[cluster_of(example.primitives)].append(example)
        machines = {
            cluster: make_classifier("svm").fit(
                [feature_row(member.primitives, printed) for member in members],
                [member.label for member in members],
            )
            for cluster, members in sorted(clusters.items())
        }
        return cls(machines, printed)

    def recognize(self, samples: Sequence[Ink], top: int = 5) -> list[Recognition]:
        return [
            Recognition((), cut) if isinstance(cut, str) else self.read(cut, top)
            for cut in map(cut_symbol, samples)
        ]

    def read(self, primitives: Sequence[Primitive], top: int) -> Recognition:
        details = {"cluster": cluster_of(primitives)}
        machine = self.machines.get(details["cluster"])
        if machine is None:
            reason = f"No known symbol has {len(primitives)} such primitives."
            return Recognition((), f"{reason} Write it as in training.", details)
        confidences = machine.predict_proba([feature_row(primitives, self.printed)])[0]
        # A cluster of one member tests nothing but the routing, which is no ground for certainty.
        confidences *= 0.5 if len(confidences) == 1 else 1
        return Recognition(ranked(machine.classes_.tolist(), confidences, top), None, details)

    def state(self) -> State:
        states = {cluster: svm.state(f"{cluster}.") for cluster, svm in self.machines.items()}
        machines = {cluster: values for cluster, (values, _) in states.items()}
        arrays = {key: array for _, own in states.values() for key, array in own.items()}
        return {"machines": machines, "printed": self.printed}, arrays

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        machines = {
            cluster: restore_classifier(machine, arrays, f"{cluster}.")
            for cluster, machine in values["machines"].items()
        }
        # One trial symbol reaches only one cluster, so each machine is tried here.
        for machine in machines.values():
            (shares,) = machine.predict_proba(np.zeros((1, machine.n_features_in_)))
            if machine.classes_.dtype.kind != "U" or machine.classes_.shape != shares.shape:
                raise ValueError("a cluster's labels and its machine disagree")
        return cls(machines, values["printed"])


def _encoded(name: str, primitive: Primitive) -> list[float]:
    value = getattr(primitive, name)
    if name == "direction":
        return [value == category for category in "012"]
    if name == "code":
        # Unlike one column for each whole code, this leaves 75 near to 7 and to 757.
        ends = [end == digit for end in (value[0], value[-1]) for digit in "01234567"]
        return [count / 2 for count in (*ends, *map(value.count, "01234567"))]
    return value.tolist() if isinstance(value, np.ndarray) else [value / _UNITS.get(name, 1.0)]
