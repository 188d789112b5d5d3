"""Naive Bayes with a normal density for each feature."""

from collections.abc import Sequence

import numpy as np

from recognition.arrays import Array
from recognition.classifiers.base import Classifier, class_means, feature_variances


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
