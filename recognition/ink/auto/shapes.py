"""The fitted part of the default recogniser: a whitening, a perceptron and class centroids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.distances import unit_rows
from recognition.ink.auto.examples import NO_SYMBOL, Examples
from recognition.ink.auto.features import shape_features
from recognition.ink.auto.network import Network, fit_network

_SLANTS = (-0.17, 0.0, 0.17)
_DIMENSIONS = 160
_SHRINKAGE = 0.6
_UNITS = 512
_EPOCHS = 12
# However few the examples, the network is shown this many.
_LEAST_SHOWN = 40_000


@dataclass(frozen=True, eq=False)
class ShapeModel:
    """PCA, then within-class covariance normalisation (WCCN) with shrinkage, then the network."""

    labels: tuple[str, ...]
    mean: Array
    whitening: Array
    centres: Array
    network: Network

    @classmethod
    def fit(cls, examples: Examples) -> "ShapeModel":
        labels = sorted(set(examples.labels.tolist()) - {NO_SYMBOL})
        number = {label: at for at, label in enumerate([*labels, NO_SYMBOL])}
        classes = np.array([number[label] for label in examples.labels.tolist()])
        is_symbol = classes < len(labels)
        mean = examples.features.mean(axis=0)
        centred = examples.features - mean
        centres = np.array([centred[classes == at].mean(axis=0) for at in range(len(labels))])
        whitening = _whitening(centred, centred[is_symbol] - centres[classes[is_symbol]])
        points = centred @ whitening
        spread = points.std()
        epochs = max(_EPOCHS, _LEAST_SHOWN // len(points))
        network = fit_network(points / spread, classes, _UNITS, epochs, np.random.default_rng(0))
        return cls(tuple(labels), mean, whitening / spread, unit_rows(centres @ whitening), network)

    def embed(self, drawings: Sequence[Sequence[Array]]) -> Array:
        """(drawings, slants, dimensions) in the whitened space: test-time augmentation by shear."""
        features = [
            shape_features([stroke + stroke[:, 1:] * (slant, 0) for stroke in strokes])
            for strokes in drawings
            for slant in _SLANTS
        ]
        points = (np.array(features) - self.mean) @ self.whitening
        return points.reshape(len(drawings), len(_SLANTS), -1)

    def probabilities(self, points: Array) -> Array:
        """From (samples, views, dimensions): a column a label, and a last one for no symbol."""
        scores = self.network.scores(points.reshape(-1, points.shape[2]))
        return softmax(scores.reshape(*points.shape[:2], -1).mean(axis=1, dtype=float))

    def likeness(self, points: Array) -> Array:
        """Cosine similarity of each point to each class centroid."""
        return unit_rows(points) @ self.centres.T

    def arrays(self) -> dict[str, Array]:
        own = {"mean": self.mean, "whitening": self.whitening, "centres": self.centres}
        return own | vars(self.network)

    @classmethod
    def restore(cls, labels: tuple[str, ...], arrays: Mapping[str, Array]) -> "ShapeModel":
        if len(arrays["centres"]) != len(labels):
            raise ValueError("the labels and the centres disagree")
        network = Network(*(arrays[field.name] for field in fields(Network)))
        return cls(labels, arrays["mean"], arrays["whitening"], arrays["centres"], network)


def _whitening(centred: Array, within: Array) -> Array:
    main = np.linalg.eigh((centred.T @ centred).astype(float))[1][:, -_DIMENSIONS:]
    variances, axes = np.linalg.eigh(main.T @ (within.T @ within) @ main / len(within))
    scales = np.sqrt(variances + _SHRINKAGE * variances.mean() + 1e-9)
    return (main @ axes / scales).astype(np.float32)
