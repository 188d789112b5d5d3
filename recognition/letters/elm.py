"""The extreme learning machine, and its online sequential form (OS-ELM)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from recognition.arrays import Array

NODES = 2000
FIRST_BLOCK, BLOCK = 4500, 500
_RIDGE = 1e-6


@dataclass(frozen=True, eq=False)
class Elm:
    """A random sigmoid layer that is never trained, and output weights `beta` by least squares.

    `inverse` is the inverse of the hidden outputs' Gram matrix, which only OS-ELM keeps.
    """

    weights: Array
    biases: Array
    beta: Array
    inverse: Array

    @classmethod
    def random(cls, inputs: int, nodes: int, rng: np.random.Generator) -> Self:
        layer = rng.uniform(-1, 1, (inputs + 1, nodes))
        return cls(layer[1:], layer[0], np.zeros((nodes, 0)), np.zeros((0, 0)))

    def scores(self, features: Array) -> Array:
        return np.concatenate(
            [self._hidden(features[rows]) @ self.beta for rows in _blocks(features)]
        )

    def fitted(self, features: Array, targets: Array) -> Self:
        """From all the samples at once. `targets` has a one-hot row for each."""
        return replace(self, beta=np.linalg.solve(*self._normal_equations(features, targets)))

    def fitted_online(self, features: Array, targets: Array, first: int = FIRST_BLOCK) -> Self:
        """From a first block of samples, then from the rest block by block."""
        gram, moments = self._normal_equations(features[:first], targets[:first])
        start = replace(self, beta=np.linalg.solve(gram, moments), inverse=np.linalg.inv(gram))
        return start.updated(features[first:], targets[first:])

    def updated(self, features: Array, targets: Array) -> Self:
        """As if these samples had been there from the start. Further columns are new classes."""
        beta = np.pad(self.beta, ((0, 0), (0, targets.shape[1] - self.beta.shape[1])))
        inverse = self.inverse
        for rows in _blocks(features):
            hidden = self._hidden(features[rows])
            spread = hidden @ inverse
            # The gain equals the updated inverse times the hidden outputs, with less rounding.
            gain = np.linalg.solve(np.eye(len(hidden)) + spread @ hidden.T, spread).T
            inverse = inverse - gain @ spread
            inverse = (inverse + inverse.T) / 2
            beta = beta + gain @ (targets[rows] - hidden @ beta)
        return replace(self, beta=beta, inverse=inverse)

    def _hidden(self, features: Array) -> Array:
        return 0.5 + 0.5 * np.tanh((features @ self.weights + self.biases) / 2)

    def _normal_equations(self, features: Array, targets: Array) -> tuple[Array, Array]:
        nodes = len(self.biases)
        gram, moments = _RIDGE * np.eye(nodes), np.zeros((nodes, targets.shape[1]))
        for rows in _blocks(features):
            hidden = self._hidden(features[rows])
            gram += hidden.T @ hidden
            moments += hidden.T @ targets[rows]
        return gram, moments


def _blocks(features: Array) -> list[slice]:
    return [slice(start, start + BLOCK) for start in range(0, len(features), BLOCK)]
