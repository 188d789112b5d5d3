"""What the classifiers have in common, and those that are written in plain NumPy.

They are k nearest neighbours under any of the named distances, naive Bayes with a normal density
for each feature, and AdaBoost.M2, the pseudo-loss variant of Freund and Schapire (1997).
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.distances import pairwise, squared_euclidean

_PRECISIONS = (np.float64, np.float32)

_BLOCK_ROWS = 256

# AdaBoost.
_SOFTNESS = (0.1, 0.3, 1.0)
_LEAST_LOSS = 1e-4


class Classifier(ClassifierMixin, BaseEstimator):
    """Subclasses learn from class numbers, and name their fitted arrays in `fitted`."""

    name: ClassVar[str]
    fitted: ClassVar[tuple[str, ...]]

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        samples, labels = validate_data(self, X, y, dtype=_PRECISIONS)
        if labels.dtype.kind not in "iuU":
            check_classification_targets(labels)
        self.classes_, numbers = np.unique(labels, return_inverse=True)
        self._learn(samples, numbers)
        return self

    def class_scores(self, X: ArrayLike) -> Array:
        """A column for each of `classes_`, higher for a better fit. It orders every class."""
        return self._scores(self._checked(X))

    def predict(self, X: ArrayLike) -> Array:
        best = self.class_scores(X).argmax(axis=1)
        return self.classes_[best]

    def predict_proba(self, X: ArrayLike) -> Array:
        """Confidences that sum to one. They are not calibrated."""
        return self._confidences(self._checked(X))

    def state(self, prefix: str = "") -> tuple[dict[str, Any], dict[str, Array]]:
        """JSON settings and named arrays for a model file; `restore_classifier` reads them."""
        check_is_fitted(self)
        settings = {
            "name": self.name,
            "parameters": self.get_params(),
            "classes": self.classes_.tolist(),
            "features": self.n_features_in_,
        }
        return settings, {prefix + key: np.asarray(getattr(self, f"{key}_")) for key in self.fitted}

    def restore(
        self, settings: Mapping[str, Any], arrays: Mapping[str, Array], prefix: str = ""
    ) -> None:
        self.classes_ = np.array(settings["classes"])
        self.n_features_in_ = int(settings["features"])
        for key in self.fitted:
            setattr(self, f"{key}_", arrays[prefix + key])

    def _checked(self, samples: ArrayLike) -> Array:
        check_is_fitted(self)
        return validate_data(self, samples, dtype=_PRECISIONS, reset=False)

    def _learn(self, samples: Array, numbers: Array) -> None:
        raise NotImplementedError

    def _scores(self, samples: Array) -> Array:
        raise NotImplementedError

    def _confidences(self, samples: Array) -> Array:
        return softmax(self._scores(samples))


def class_means(samples: Array, numbers: Array, weights: Array | None = None) -> Array:
    """The weighted mean of each class; every class number must occur."""
    weights = np.ones(len(samples)) if weights is None else weights
    order = np.argsort(numbers, kind="stable")
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    sums = np.add.reduceat((samples * weights[:, None])[order], starts)
    return sums / np.bincount(numbers, weights)[:, None]


def feature_variances(samples: Array) -> Array:
    """Never zero. Among very few samples a feature can be constant by chance, hence the floor."""
    variances = samples.var(axis=0, dtype=float)
    floor = np.median(variances) / max(1, len(samples) - 1) ** 2
    return variances + floor + 1e-9 * (variances.mean() or 1.0)


class NearestNeighbours(Classifier):
    """Majority vote, or a vote weighted by inverse distance. Nearness breaks ties.

    With k = 1 a class's score is minus the distance to its nearest sample.
    """

    name = "knn"
    fitted = ("samples", "numbers")

    def __init__(self, k: int = 1, distance: str = "euclidean", weighted: bool = False) -> None:
        self.k = k
        self.distance = distance
        self.weighted = weighted

    def _learn(self, samples: Array, numbers: Array) -> None:
        if self.k < 1:
            raise ValueError("k must be at least 1")
        self.samples_, self.numbers_ = samples, numbers

    def _scores(self, samples: Array) -> Array:
        shares, nearest = self._vote(samples)
        return -nearest if self.k == 1 else _untied(shares, nearest)

    def _confidences(self, samples: Array) -> Array:
        shares = _untied(*self._vote(samples))
        return shares / shares.sum(axis=1, keepdims=True)

    def _vote(self, samples: Array) -> tuple[Array, Array]:
        blocks = []
        for start in range(0, len(samples), _BLOCK_ROWS):
            distances = pairwise(samples[start : start + _BLOCK_ROWS], self.samples_, self.distance)
            blocks.append(vote(distances, self.numbers_, self.k, self.weighted))
        shares, nearest = zip(*blocks, strict=True)
        return np.concatenate(shares), np.concatenate(nearest)


def vote(distances: Array, numbers: Array, k: int, weighted: bool = False) -> tuple[Array, Array]:
    """Each class's share of the k votes, and the distance to its nearest sample.

    `distances` has a column per known sample, whose class numbers (from 0, none missing) are given.
    """
    order = np.argsort(numbers, kind="stable")
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    nearest = np.minimum.reduceat(distances[:, order], starts, axis=1).astype(float)
    rows = np.arange(len(distances))[:, None]
    voters = np.argsort(distances, axis=1, kind="stable")[:, :k]
    weights = 1 / (distances[rows, voters] + 1e-9) if weighted else np.ones(voters.shape)
    shares = np.zeros(nearest.shape)
    np.add.at(shares, (rows, numbers[voters]), weights / weights.sum(axis=1, keepdims=True))
    return shares, nearest


def _untied(shares: Array, nearest: Array) -> Array:
    return shares + 1e-6 / (1 + nearest)


class NaiveBayes(Classifier):
    """Scores are log posteriors, by Bayes' rule from the features' likelihoods and a prior.

    A few samples cannot fix a variance, so each class's is drawn towards the variance pooled over
    all classes, which counts for `pooling` samples. `priors` follow the sorted classes; without
    them the classes are equally likely, however many samples each has.
    """

    name = "naive-bayes"
    fitted = ("means", "variances", "log_priors")

    def __init__(self, pooling: float = 10.0, priors: Sequence[float] | None = None) -> None:
        self.pooling = pooling
        self.priors = priors

    def _learn(self, samples: Array, numbers: Array) -> None:
        counts = np.bincount(numbers)[:, None]
        self.means_ = class_means(samples, numbers)
        scatter = class_means((samples - self.means_[numbers]) ** 2, numbers) * counts
        # One sample's worth of the overall variance serves where no class varies at all.
        overall = feature_variances(samples)
        pooled = (scatter.sum(axis=0) + overall) / (len(samples) - len(counts) + 1)
        variances = (scatter + self.pooling * pooled) / np.maximum(counts - 1 + self.pooling, 1e-9)
        self.variances_ = variances + 1e-6 * overall
        priors = np.ones(len(counts)) if self.priors is None else np.asarray(self.priors, float)
        if priors.shape != (len(counts),) or (priors <= 0).any():
            raise ValueError("priors must hold one positive number for each class")
        self.log_priors_ = np.log(priors / priors.sum())

    def _scores(self, samples: Array) -> Array:
        centre = self.means_.mean(axis=0)
        samples, means, precisions = samples - centre, self.means_ - centre, 1 / self.variances_
        misfit = samples**2 @ precisions.T - 2 * samples @ (means * precisions).T
        misfit += (means**2 * precisions + np.log(self.variances_)).sum(axis=1)
        joint = self.log_priors_ - misfit / 2
        return joint - np.logaddexp.reduce(joint, axis=1, keepdims=True)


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
        for features, prototypes, width, weight in zip(
            self.features_, self.prototypes_, self.widths_, votes, strict=True
        ):
            excess = _excess(samples[:, features].astype(float), prototypes.astype(float))
            scores += weight / votes.sum() * np.exp(-excess / width)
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
