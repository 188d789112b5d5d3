"""Support vector machines: trained by libsvm, applied from plain arrays."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.svm import SVC

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.classifiers.estimators import Classifier
from recognition.distances import squared_euclidean

KERNELS = ("linear", "rbf", "polynomial", "sigmoid")
STRATEGIES = ("one-vs-one", "one-vs-rest")
_BLOCK_ROWS = 128


class SupportVectorMachine(Classifier):
    """A soft-margin machine for each pair of classes, or for each class against the rest.

    One-vs-rest holds the whole kernel matrix while it trains, so it suits a few thousand samples.
    Without `gamma`, it is one over the summed variance of the features.
    """

    name = "svm"
    fitted = ("support", "coefficients", "intercepts", "support_counts", "gamma")

    def __init__(
        self,
        kernel: str = "rbf",
        C: float = 10.0,
        gamma: float | None = None,
        degree: int = 3,
        coef0: float = 0.0,
        strategy: str = "one-vs-one",
    ) -> None:
        self.kernel = kernel
        self.C = C
        self.gamma = gamma
        self.degree = degree
        self.coef0 = coef0
        self.strategy = strategy

    def pair_decisions(self, X: ArrayLike) -> Array:
        """One-vs-one margins as (samples, classes, classes): [n, i, j] > 0 favours i over j."""
        if self.strategy != "one-vs-one":
            raise ValueError("only a one-vs-one machine decides between pairs")
        return self._pairs(self._checked(X))

    def restore(
        self, settings: Mapping[str, Any], arrays: Mapping[str, Array], prefix: str = ""
    ) -> None:
        super().restore(settings, arrays, prefix)
        if self.support_.shape[1:] != (self.n_features_in_,):
            raise ValueError("the support vectors have another number of features")

    def _learn(self, samples: Array, numbers: Array) -> None:
        if self.kernel not in KERNELS or self.strategy not in STRATEGIES:
            raise ValueError(f"kernel must be one of {KERNELS}, and strategy one of {STRATEGIES}")
        self.gamma_ = np.array([self.gamma or 1 / (samples.var(axis=0).sum() or 1.0)], float)
        if len(self.classes_) == 1:
            self.support_, self.support_counts_ = samples[:1], np.ones(1, int)
            self.coefficients_, self.intercepts_ = np.zeros((1, 1)), np.zeros(1)
        elif self.strategy == "one-vs-one":
            self._learn_pairs(samples, numbers)
        else:
            self._learn_against_rest(samples, numbers)

    def _learn_pairs(self, samples: Array, numbers: Array) -> None:
        kernel = "poly" if self.kernel == "polynomial" else self.kernel
        machine = SVC(
            kernel=kernel, C=self.C, gamma=self.gamma_[0], degree=self.degree, coef0=self.coef0
        )
        with warnings.catch_warnings():
            # scikit-learn takes many classes of few samples for a mistaken regression.
            warnings.filterwarnings("ignore", "The number of unique classes")
            machine.fit(samples, numbers)
        # For two classes scikit-learn turns libsvm's signs round.
        sign = -1 if len(self.classes_) == 2 else 1
        self.support_, self.support_counts_ = samples[machine.support_], machine.n_support_
        self.coefficients_, self.intercepts_ = sign * machine.dual_coef_, sign * machine.intercept_

    def _learn_against_rest(self, samples: Array, numbers: Array) -> None:
        gram = self._kernel(samples, samples)
        coefficients = np.zeros((len(self.classes_), len(samples)))
        self.intercepts_ = np.zeros(len(self.classes_))
        with config_context(assume_finite=True, skip_parameter_validation=True):
            for number in range(len(self.classes_)):
                machine = SVC(kernel="precomputed", C=self.C).fit(gram, numbers == number)
                coefficients[number, machine.support_] = machine.dual_coef_[0]
                self.intercepts_[number] = machine.intercept_[0]
        used = coefficients.any(axis=0)
        self.support_, self.coefficients_ = samples[used], coefficients[:, used]
        self.support_counts_ = np.bincount(numbers[used], minlength=len(self.classes_))

    def _kernel(self, first: Array, second: Array) -> Array:
        first, second = np.asarray(first, float), np.asarray(second, float)
        if self.kernel == "rbf":
            return np.exp(-self.gamma_[0] * squared_euclidean(first, second))
        products = first @ second.T
        if self.kernel == "linear":
            return products
        products = self.gamma_[0] * products + self.coef0
        return products**self.degree if self.kernel == "polynomial" else np.tanh(products)

    def _pairs(self, samples: Array) -> Array:
        count = len(self.classes_)
        pull = np.zeros((len(samples), count, count))
        if count == 1:
            return pull
        gram = self._kernel(samples, self.support_)
        ends = np.cumsum(self.support_counts_)
        for number, end in enumerate(ends):
            own = slice(end - self.support_counts_[number], end)
            pull[:, number, np.arange(count) != number] = (
                gram[:, own] @ self.coefficients_[:, own].T
            )
        margins = np.triu(pull + pull.swapaxes(1, 2), 1)
        margins[:, *np.triu_indices(count, 1)] += self.intercepts_
        return margins - margins.swapaxes(1, 2)

    def _scores(self, samples: Array) -> Array:
        if self.strategy == "one-vs-rest":
            return self._kernel(samples, self.support_) @ self.coefficients_.T + self.intercepts_
        blocks = []
        for start in range(0, len(samples), _BLOCK_ROWS):
            margins = self._pairs(samples[start : start + _BLOCK_ROWS])
            total = margins.sum(axis=2)
            # Summed margins, squeezed to under one vote, only break ties.
            blocks.append((margins > 0).sum(axis=2) + total / (3 * (np.abs(total) + 1)))
        return np.concatenate(blocks)

    def _confidences(self, samples: Array) -> Array:
        return softmax(self._scores(samples) * (4 if self.strategy == "one-vs-rest" else 2))
