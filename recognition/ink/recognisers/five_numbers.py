"""A symbol as five numbers, after "Online Recognition of Malayalam Scripts with Minimized Feature
Dimensions" (IJARCCE, 2016)."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition, ranked, softmax
from recognition.classifiers.estimators import vote
from recognition.curves import chain_code, resample, smooth
from recognition.distances import pairwise
from recognition.ink.preprocessing import normalise_size, smooth_keeping_corners, turn_angles
from recognition.ink.primitives.features import with_copies
from recognition.ink.primitives.trace import joined_path, self_crossings
from recognition.ink.recognisers.protocol import State
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings

EXAMPLES_PER_LABEL = 60
HIDDEN_UNITS = 64
_WIDEST = 20.0


class FiveNumbers(NamedTuple):
    dominant_points: int
    aspect: float
    start_octant: int
    end_octant: int
    crossings: int


def five_numbers(ink: Ink, settings: InkSettings) -> FiveNumbers:
    path = joined_path(ink)[:, :2]
    extent = np.ptp(path, axis=0)
    width, height = np.maximum(extent, (extent.max() or 1.0) / _WIDEST)
    # Filled in first, so that smoothing does the same to sparse and to dense points.
    path = resample(normalise_size([path], keep_aspect=False)[0], 2 * settings.points)
    if settings.gaussian_sigma:
        path = smooth(path, settings.gaussian_sigma)
    path = smooth_keeping_corners(path, settings.smoothing_neighbours, settings.corner_weight)
    path = resample(path, settings.points)
    rule = accumulated_points if settings.dominant_points == "accumulated" else plain_points
    across, down = (path[[0, -1]] - 0.5).round(9).T
    start, end = (np.floor(np.arctan2(-down, across) / (np.pi / 4)).astype(int) % 8).tolist()
    return FiveNumbers(
        rule(path, settings.dominant_degrees), width / height, start, end, len(self_crossings(path))
    )


def accumulated_points(path: Array, degrees: float) -> int:
    """Both ends, and each point at which the pen has turned by `degrees` since the last one."""
    count, turned = 2, 0.0
    for turn in np.degrees(np.abs(turn_angles(path))).tolist():
        turned += turn
        if turned > degrees:
            count, turned = count + 1, 0.0
    return count


def plain_points(path: Array, degrees: float) -> int:
    """Both ends, and each point at which the eight-direction code changes by `degrees` or more."""
    change = np.diff(chain_code(path)) % 8
    return 2 + int((45 * np.minimum(change, -change % 8) >= degrees).sum())


@dataclass(frozen=True, eq=False)
class _FiveNumberRecogniser:
    labels: tuple[str, ...]
    settings: InkSettings
    arrays: Mapping[str, Array]

    @classmethod
    def train(cls, samples: Sequence[Ink], settings: InkSettings) -> Self:
        inks = [ink for _, ink in with_copies(samples, EXAMPLES_PER_LABEL)]
        labels, numbers = np.unique([str(ink.label) for ink in inks], return_inverse=True)
        rows = _rows(inks, settings)
        mean, spread = rows.mean(axis=0), np.maximum(rows.std(axis=0), 0.1)
        arrays = {"mean": mean, "spread": spread, **cls._fit((rows - mean) / spread, numbers)}
        return cls(tuple(labels.tolist()), settings, arrays)

    def recognize(self, samples: Sequence[Ink], top: int = 5) -> list[Recognition]:
        rows = (_rows(samples, self.settings) - self.arrays["mean"]) / self.arrays["spread"]
        return [Recognition(ranked(self.labels, self._confidences(row), top)) for row in rows]

    def state(self) -> State:
        return {"labels": list(self.labels), "settings": asdict(self.settings)}, dict(self.arrays)

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        return cls(tuple(values["labels"]), InkSettings(**values["settings"]), arrays)

    @staticmethod
    def _fit(rows: Array, numbers: Array) -> dict[str, Array]:
        raise NotImplementedError

    def _confidences(self, row: Array) -> Array:
        raise NotImplementedError


class FiveNumberNeighbours(_FiveNumberRecogniser):
    name: ClassVar[str] = "five-number-knn"

    @staticmethod
    def _fit(rows: Array, numbers: Array) -> dict[str, Array]:
        return {"rows": rows, "numbers": numbers}

    def _confidences(self, row: Array) -> Array:
        distances = pairwise(row[None], self.arrays["rows"], "euclidean")
        shares, nearest = vote(distances, self.arrays["numbers"], self.settings.neighbours)
        weights = shares[0] + 1e-6 / (1 + nearest[0])
        return weights / weights.sum()


class FiveNumberPerceptron(_FiveNumberRecogniser):
    name: ClassVar[str] = "five-number-mlp"

    @staticmethod
    def _fit(rows: Array, numbers: Array) -> dict[str, Array]:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.neural_network import MLPClassifier

        network = MLPClassifier((HIDDEN_UNITS,), solver="lbfgs", alpha=1.0, random_state=0)
        with warnings.catch_warnings():
            # The limit on iterations is an early stop, not a failure.
            warnings.simplefilter("ignore", ConvergenceWarning)
            network.fit(rows, numbers)
        hidden, output = map(np.vstack, zip(network.coefs_, network.intercepts_, strict=True))
        # For two classes the network has a single output, the log odds of the second.
        missing = numbers.max() + 1 - output.shape[1]
        return {"hidden": hidden, "output": np.pad(output, ((0, 0), (missing, 0)))}

    def _confidences(self, row: Array) -> Array:
        hidden = np.maximum(np.append(row, 1) @ self.arrays["hidden"], 0)
        return softmax(np.append(hidden, 1) @ self.arrays["output"])


def _rows(samples: Sequence[Ink], settings: InkSettings) -> Array:
    numbers = np.array([five_numbers(sample, settings) for sample in samples]).reshape(-1, 5)
    # Octant 7 lies beside octant 0, so each enters as a point on a circle.
    angles = numbers[:, 2:4] * np.pi / 4
    sizes = np.log(numbers[:, :2]), np.sqrt(numbers[:, 4])
    return np.column_stack([*sizes, np.cos(angles), np.sin(angles)])
