"""A three-stage cascade: each layer decides only among the letters that the last left tied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition, ranked, softmax
from recognition.ink.layers.distances import (
    Variants,
    code_distance,
    superimposed_distance,
    variants_of,
)
from recognition.ink.layers.observations import Observation, Runs, encode, observe
from recognition.ink.preprocessing import pen_paths
from recognition.ink.recognisers.protocol import State
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings

SHORTLIST = 5
MARGIN = 3
# A lead of three means less when even the best letter fits badly, so the margin grows with it.
MARGIN_GROWTH = 0.5
# Superimposed points this far apart on average, in the 40 by 60 box, are another shape.
UNLIKE = 25


def within_margin(distances: Mapping[str, float]) -> list[str]:
    """The best of the five nearest labels, and those too close to it to be ruled out."""
    order = sorted(distances, key=distances.__getitem__)[:SHORTLIST]
    best = distances[order[0]]
    return [label for label in order if distances[label] <= best + _margin(best)]


@dataclass(frozen=True)
class _Model:
    """A letter as written with one number of strokes."""

    coarse: Variants
    detailed: Variants
    samples: tuple[Observation, ...]

    def distance(self, unknown: Observation, layer: int) -> float:
        if layer == 1:
            return code_distance(unknown.coarse, self.coarse)
        if layer == 2:
            return code_distance(unknown.detailed, self.detailed)
        return min(superimposed_distance(unknown.points, known.points) for known in self.samples)


class LayeredRecogniser:
    """Writer-dependent: it expects the stroke count and order that it was trained on."""

    name: ClassVar[str] = "three-layer"

    def __init__(self, known: Sequence[tuple[str, Observation]]) -> None:
        self._known = known
        self.labels = tuple(sorted({label for label, _ in known}))
        groups: dict[tuple[int, str], list[Observation]] = {}
        for label, sample in known:
            groups.setdefault((len(sample.points), label), []).append(sample)
        self._models: dict[int, dict[str, _Model]] = {}
        for (strokes, label), samples in sorted(groups.items()):
            self._models.setdefault(strokes, {})[label] = _Model(
                _variants([sample.coarse for sample in samples]),
                _variants([sample.detailed for sample in samples]),
                tuple(samples),
            )

    @classmethod
    def train(cls, samples: Sequence[Ink], settings: InkSettings) -> Self:
        return cls([(str(sample.label), observe(pen_paths(sample))) for sample in samples])

    def recognize(self, samples: Sequence[Ink], top: int = 5) -> list[Recognition]:
        return [self._recognize(observe(pen_paths(sample)), top) for sample in samples]

    def state(self) -> State:
        letters = [[label, [len(stroke) for stroke in seen.points]] for label, seen in self._known]
        points = np.concatenate([stroke for _, seen in self._known for stroke in seen.points])
        return {"samples": letters}, {"points": points.astype(np.int8)}

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        ends = np.cumsum([count for _, counts in values["samples"] for count in counts])
        strokes = iter(np.split(arrays["points"].astype(float), ends[:-1]))
        return cls([(label, encode([next(strokes) for _ in n])) for label, n in values["samples"]])

    def _recognize(self, unknown: Observation, top: int) -> Recognition:
        models = self._models.get(len(unknown.points))
        if not models:
            return Recognition(
                (),
                f"No symbol was trained with this number of strokes ({len(unknown.points)}). "
                "Write it as in training, or add samples written this way.",
            )
        remaining = list(models)
        rankings = []
        for layer in (1, 2, 3):
            distances = {label: models[label].distance(unknown, layer) for label in remaining}
            rankings.append(dict(sorted(distances.items(), key=lambda pair: pair[1])))
            remaining = within_margin(distances)
            if len(remaining) == 1:
                break
        labels, confidences = _confidences(rankings)
        unlike = models[labels[0]].distance(unknown, 3) > UNLIKE
        return Recognition(
            ranked(labels, confidences, top),
            "It lies far from every trained shape. Write it as in training." if unlike else None,
            {"layer": len(rankings), "coarse_choice": next(iter(rankings[0]))},
        )


def _margin(best: float) -> float:
    return MARGIN + MARGIN_GROWTH * best


def _variants(samples: Sequence[Sequence[Sequence[Runs]]]) -> Variants:
    return tuple(
        tuple(variants_of(axis) for axis in zip(*stroke, strict=True))
        for stroke in zip(*samples, strict=True)
    )


def _confidences(rankings: Sequence[Mapping[str, float]]) -> tuple[list[str], Array]:
    """Each label by how many margins it trailed in the last layer that it reached."""
    behind: dict[str, float] = {}
    for ranking in reversed(rankings):
        best = min(ranking.values())
        for label, distance in ranking.items():
            behind.setdefault(label, (distance - best) / _margin(best))
    return list(behind), softmax(-3 * np.maximum.accumulate(list(behind.values())))
