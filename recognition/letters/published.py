"""The published system: LDPI, division points, and an ELM, an OS-ELM or a DAGSVM."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.classifiers import restore_classifier
from recognition.letters.dagsvm import choose_settings, dag_scores, fit_machines
from recognition.letters.division_points import division_points
from recognition.letters.elm import NODES, Elm
from recognition.letters.line_density import scale_by_line_density, scale_linearly
from recognition.letters.reader import LetterSettings, Progress, State

_SCALINGS = {"ldpi": scale_by_line_density, "linear": scale_linearly}


@dataclass(frozen=True, eq=False)
class Features:
    """Division points, standardised as the training set was."""

    level: int
    scaling: str
    mean: Array
    deviation: Array

    @classmethod
    def fit(cls, inks: Sequence[Array], settings: LetterSettings) -> tuple[Self, Array]:
        plain = cls(settings.level, settings.scaling, np.zeros(1), np.ones(1))
        points = plain.of(inks)
        mean, deviation = points.mean(axis=0), np.maximum(points.std(axis=0), 0.01)
        return replace(plain, mean=mean, deviation=deviation), (points - mean) / deviation

    def of(self, inks: Sequence[Array]) -> Array:
        scale = _SCALINGS[self.scaling]
        points = np.array([division_points(scale(ink), self.level).ravel() for ink in inks])
        return (points - self.mean) / self.deviation

    def state(self) -> State:
        values = {"level": self.level, "scaling": self.scaling}
        return values, {"mean": self.mean, "deviation": self.deviation}

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        settings = LetterSettings(values["level"], values["scaling"])
        if arrays["deviation"].min() <= 0:
            raise ValueError("a deviation is not positive")
        return cls(settings.level, settings.scaling, arrays["mean"], arrays["deviation"])


@dataclass(frozen=True, eq=False)
class ElmReader:
    features: Features
    machine: Elm
    sharpness: float

    @classmethod
    def fit(
        cls, inks: Sequence[Array], classes: Array, settings: LetterSettings, progress: Progress
    ) -> Self:
        rng = np.random.default_rng(settings.seed)
        features, points = Features.fit(inks, settings)
        progress(1, 3)
        # With about as many nodes as samples, least squares fits the noise exactly.
        layer = Elm.random(points.shape[1], min(NODES, max(2, len(inks) // 2)), rng)
        targets, held = _one_hot(classes, classes.max() + 1), held_fifth(classes, rng)
        sharpness = 1.0
        if held.any():
            scores = layer.fitted(points[~held], targets[~held]).scores(points[held])
            sharpness = fit_sharpness(scores, classes[held])
        progress(2, 3)
        order = rng.permutation(len(inks))
        return cls(features, cls._learn(layer, points[order], targets[order]), sharpness)

    @staticmethod
    def _learn(layer: Elm, points: Array, targets: Array) -> Elm:
        return layer.fitted(points, targets)

    def confidences(self, inks: Sequence[Array]) -> Array:
        return softmax(self.sharpness * self.machine.scores(self.features.of(inks)))

    def state(self) -> State:
        values, arrays = self.features.state()
        return values | {"sharpness": self.sharpness}, arrays | vars(self.machine)

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        machine = Elm(*(arrays[field.name] for field in fields(Elm)))
        return cls(Features.restore(values, arrays), machine, float(values["sharpness"]))


class OnlineElmReader(ElmReader):
    @staticmethod
    def _learn(layer: Elm, points: Array, targets: Array) -> Elm:
        return layer.fitted_online(points, targets)

    def updated(self, inks: Sequence[Array], classes: Array, count: int) -> Self:
        """Having learnt from these letters too. `count` may include new classes."""
        machine = self.machine.updated(self.features.of(inks), _one_hot(classes, count))
        return replace(self, machine=machine)


@dataclass(frozen=True, eq=False)
class DagSvmReader:
    features: Features
    machine: Any
    sharpness: float

    @classmethod
    def fit(
        cls, inks: Sequence[Array], classes: Array, settings: LetterSettings, progress: Progress
    ) -> Self:
        rng = np.random.default_rng(settings.seed)
        features, points = Features.fit(inks, settings)
        held = held_fifth(classes, rng)
        gamma, cost, sharpness = 1 / points.shape[1], 8.0, 1.0
        if held.any():
            gamma, cost, scores = choose_settings(points, classes, held, rng, progress)
            sharpness = fit_sharpness(scores, classes[held])
        return cls(features, fit_machines(points, classes, gamma, cost), sharpness)

    def confidences(self, inks: Sequence[Array]) -> Array:
        return softmax(self.sharpness * dag_scores(self.machine, self.features.of(inks)))

    def state(self) -> State:
        (values, arrays), (svm, vectors) = self.features.state(), self.machine.state("svm_")
        return values | {"sharpness": self.sharpness, "svm": svm}, arrays | vectors

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        machine = restore_classifier(values["svm"], arrays, "svm_")
        return cls(Features.restore(values, arrays), machine, float(values["sharpness"]))


def held_fifth(classes: Array, rng: np.random.Generator) -> Array:
    """A stratified hold-out mask of one fifth. Every class keeps a sample to learn from."""
    held = np.zeros(len(classes), bool)
    for number in np.unique(classes):
        members = rng.permutation(np.flatnonzero(classes == number))
        held[members[: (len(members) + 2) // 5]] = True
    return held


def fit_sharpness(scores: Array, classes: Array) -> float:
    """Temperature scaling: the factor on held-out scores that minimises their log loss."""
    # As in Platt's scaling, a few right answers are not taken as proof of certainty.
    doubt = 1 / (len(classes) + 2)
    targets = (1 - doubt) * _one_hot(classes, scores.shape[1]) + doubt / scores.shape[1]
    factors = np.geomspace(0.01, 100, 81)
    fits = [(targets * np.log(softmax(factor * scores) + 1e-12)).sum() for factor in factors]
    return float(factors[np.argmax(fits)])


def _one_hot(classes: Array, count: int) -> Array:
    return (classes[:, None] == np.arange(count)).astype(float)
