"""What the classifiers have in common."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from recognition.arrays import Array
from recognition.candidates import softmax

_PRECISIONS = (np.float64, np.float32)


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
