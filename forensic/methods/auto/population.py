"""Orienting and whitening vectors against other writers', so that shared habits count little."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.methods.auto.model import CLUSTER_LENGTH
from forensic.methods.whitening import Whitening, principal_directions
from recognition.arrays import Array
from recognition.distances import unit_rows

RIDGE = 0.5
_MOST_ANCHORS = 300
_OPPOSED = -0.1


def turned(vectors: Array) -> Array:
    """The vectors of the same pages upside down."""
    return np.roll(vectors, vectors.shape[-1] // 2, axis=-1)


@dataclass(frozen=True, eq=False)
class Orientation:
    """Resolves the 180-degree ambiguity: pages are turned as most of a collection lies."""

    anchors: Array

    @classmethod
    def of(cls, vectors: Array) -> "Orientation":
        anchors = _asymmetry(vectors[:: 1 + len(vectors) // _MOST_ANCHORS])
        agreement = (anchors @ anchors.T) ** 3
        np.fill_diagonal(agreement, 0)
        ways = np.ones(len(anchors), np.float32)
        for page in np.argsort(agreement.sum(axis=1), kind="stable"):
            ways[page] = -1 if agreement[page] @ ways < 0 else 1
        return cls(anchors * ways[:, None])

    def upright(self, vectors: Array) -> Array:
        """At unit length. Cubing lets the most alike pages decide, so scripts may be mixed."""
        agreement = ((_asymmetry(vectors) @ self.anchors.T) ** 3).sum(axis=1, keepdims=True)
        return unit_rows(np.where(agreement < 0, turned(vectors), vectors).astype(np.float32))


def most_alike(vector: Array, others: Sequence[Array]) -> Array:
    """The places of some other pages, from the most alike either way up to the least."""
    ways = np.stack([vector, turned(vector)]).astype(np.float32)
    return np.argsort(-(np.stack(others) @ ways.T).max(axis=1), kind="stable")


def lies_otherwise(vector: Array, others: Sequence[Array]) -> bool:
    """Whether a page is plainly the other way up from every one of some others."""
    return bool((_asymmetry(np.stack(others)) @ _asymmetry(vector[None])[0]).max() < _OPPOSED)


def _asymmetry(vectors: Array) -> Array:
    """The part of each vector that changes sign when its page is turned upside down."""
    first, second = np.split(vectors.astype(np.float32), 2, axis=1)
    return unit_rows(first - second)


@dataclass(frozen=True, eq=False)
class Population:
    """Ridge-regularised PCA whitening, fitted on other writers, each one vector."""

    common: Array
    whitening: Whitening

    @classmethod
    def of(cls, writers: Array) -> "Population":
        common = unit_rows(writers.mean(axis=0).reshape(-1, CLUSTER_LENGTH))
        energies, directions = principal_directions(unit_rows(_without(common, writers)))
        damping = 1 - np.sqrt(RIDGE / (RIDGE + energies))
        nothing = np.zeros(writers.shape[1], np.float32)
        return cls(common, Whitening(nothing, nothing + 1, directions, damping))

    def whitened(self, vectors: Array) -> Array:
        return self.whitening(_without(self.common, vectors))


def _without(common: Array, vectors: Array) -> Array:
    """Less each cluster's mean direction in the population.

    That direction belongs to the script, and how much of it a page has depends on its text.
    """
    blocks = vectors.reshape(len(vectors), *common.shape)
    along = np.einsum("pwn,wn->pw", blocks, common)[..., None]
    return (blocks - along * common).reshape(len(vectors), -1)
