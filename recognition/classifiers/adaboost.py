"""AdaBoost.M2, the pseudo-loss variant of Freund and Schapire (1997)."""

import math

import numpy as np

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.classifiers.base import Classifier, class_means, feature_variances
from recognition.distances import squared_euclidean

_SOFTNESS = (0.1, 0.3, 1.0)
_LEAST_LOSS = 1e-4


class AdaBoostM2(Classifier):
    """Boosts over (sample, wrong class) pairs, so that each round works on what is still confused.

    The weak learner looks at `subspace` random features (by default twice the square root of their
    number). It places a prototype at each class's weighted mean, and finds a class the more
    plausible the nearer its prototype is. A stump can only split the classes in two, and would
    need thousands of rounds for hundreds of writers.
    """

    name = "adaboost-m2"
    fitted = ("scale", "features", "prototypes", "widths", "losses")

    def __init__(self, rounds: int = 150, subspace: int | None = None, seed: int = 0) -> None:
        self.rounds = rounds
        self.subspace = subspace
        self.seed = seed

    def _learn(self, samples: Array, numbers: Array) -> None:
        self.scale_ = np.stack([samples.mean(axis=0), np.sqrt(feature_variances(samples))])
        samples = self._standard(samples)
        total, classes = samples.shape[1], len(self.classes_)
        size = min(total, self.subspace or math.ceil(2 * math.sqrt(total)))
        random = np.random.default_rng(self.seed)
        weights = (np.arange(classes) != numbers[:, None]).astype(np.float32)
        weights /= max(1, weights.sum())
        kept = []
        for _ in range(self.rounds if classes > 1 else 0):
            features = random.choice(total, size, replace=False)
            prototypes, width, plausible = _weak_learner(samples[:, features], numbers, weights)
            loss = max(pseudo_loss(plausible, numbers, weights), _LEAST_LOSS)
            if loss < 0.5:
                weights = reweighed(plausible, numbers, weights, loss)
                kept.append((features, prototypes, width, loss))
        self.features_ = np.array([round_[0] for round_ in kept], int).reshape(-1, size)
        self.prototypes_ = np.array([round_[1] for round_ in kept]).reshape(-1, classes, size)
        self.widths_ = np.array([round_[2] for round_ in kept])
        self.losses_ = np.array([round_[3] for round_ in kept])

    def _scores(self, samples: Array) -> Array:
        samples = self._standard(samples)
        votes = np.log((1 - self.losses_) / self.losses_)
        scores = np.zeros((len(samples), len(self.classes_)))
        for features, prototypes, width, vote in zip(
            self.features_, self.prototypes_, self.widths_, votes, strict=True
        ):
            excess = _excess(samples[:, features].astype(float), prototypes.astype(float))
            scores += vote / votes.sum() * np.exp(-excess / width)
        return scores

    def _confidences(self, samples: Array) -> Array:
        return softmax(10 * self._scores(samples))

    def _standard(self, samples: Array) -> Array:
        return ((samples - self.scale_[0]) / self.scale_[1]).astype(np.float32)


def pseudo_loss(plausible: Array, numbers: Array, weights: Array) -> float:
    """Half the weighted sum of 1 - h(x, right class) + h(x, wrong class); guessing gives 0.5."""
    right = plausible[np.arange(len(numbers)), numbers]
    return float(weights.sum(axis=1) @ (1 - right) + np.vdot(weights, plausible)) / 2


def reweighed(plausible: Array, numbers: Array, weights: Array, loss: float) -> Array:
    """Each pair's weight times beta ** ((1 + h(x, right) - h(x, wrong)) / 2), normalised."""
    right = plausible[np.arange(len(numbers)), numbers][:, None]
    weights = weights * np.exp((1 + right - plausible) * (math.log(loss / (1 - loss)) / 2))
    weights /= weights.sum()
    # Denormal numbers are very slow to multiply.
    return np.where(weights > 1e-20, weights, 0)


def _weak_learner(samples: Array, numbers: Array, weights: Array) -> tuple[Array, float, Array]:
    """Prototypes, the width that gives the least pseudo-loss, and the plausibilities."""
    emphasis = weights.sum(axis=1)
    # The floor keeps a prototype from collapsing onto its one hardest sample.
    prototypes = class_means(samples, numbers, emphasis + emphasis.mean()).astype(np.float32)
    excess = _excess(samples, prototypes)
    typical = float(excess.mean()) or 1.0
    trials = {
        softness * typical: np.exp(np.maximum(excess / (-softness * typical), -30))
        for softness in _SOFTNESS
    }
    width = min(trials, key=lambda trial: pseudo_loss(trials[trial], numbers, weights))
    return prototypes, width, trials[width]


def _excess(samples: Array, prototypes: Array) -> Array:
    squares = squared_euclidean(samples, prototypes)
    return squares - squares.min(axis=1, keepdims=True)
