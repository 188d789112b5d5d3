"""Novelty detection: how typical a page is of a reference population, judged by that alone.

No list of scripts is needed, so a script that no shipped model knows is noticed too.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forensic.methods.protocol import Calibratable
from recognition.arrays import Array

_RIDGE = 0.3
_FOLDS = 10
_NEAR = 0.15
# A few writers may by chance be more alike than people are, so no spread is taken as below these.
_LEAST_SPREADS = np.array([0.12, 0.22, 0.25, 1e-4])
# Lines of writing, how the signs' centres then lie against long pages', and their spreads.
_SHORTER = (
    (0.25, (0, -0.35, -0.5, 0), 1.7),
    (1.0, (0, -0.2, -0.15, 0), 1.3),
    (8.0, (0, -0.05, -0.05, 0), 1.0),
)


@dataclass(frozen=True, eq=False)
class Gauge:
    """Four signs of an aligned vector, each linear in it or in its energy.

    The first three are higher for typical pages: a one-class ridge regression that gives the
    reference writers 1; the log energy within their subspace; and nearness to their mean script
    shares. The last is the projection on the way that photocopying moves the reference pages.
    """

    method: Calibratable
    one_class: Array
    subspace: Array
    shares: Array
    copying: Array

    @classmethod
    def of(cls, writers: Array, copying: Array | None, method: Calibratable) -> "Gauge":
        """`copying` is the mean of photocopies less their originals, if there are any."""
        styles = method.style_vectors(writers)
        energies, mixes = np.linalg.eigh(styles @ styles.T)
        # Softened, so that the directions of one writer alone do not count in full.
        subspace = (mixes / np.sqrt(energies + _RIDGE)).T @ styles
        one_class = (mixes.sum(axis=0) / np.sqrt(energies + _RIDGE)) @ subspace
        moved = np.zeros_like(one_class) if copying is None else copying
        gram = writers @ writers.T + _RIDGE * np.eye(len(writers), dtype=writers.dtype)
        moved = moved - np.linalg.solve(gram, writers @ moved) @ writers
        return cls(method, one_class, subspace, method.script_shares(writers).mean(axis=0), moved)

    def script_distance(self, vectors: Array) -> Array:
        return np.linalg.norm(self.method.script_shares(vectors) - self.shares, axis=1)

    def signs(self, vectors: Array, reliability: Array) -> Array:
        """(vectors, 4), as if each were a long page: noise shortens a unit vector's true part."""
        styles, length = self.method.style_vectors(vectors), np.sqrt(reliability)
        within = np.log(((styles @ self.subspace.T) ** 2).sum(axis=1) / length + 1e-9)
        nearness, copied = (
            -np.log(self.script_distance(vectors) + _NEAR),
            vectors @ self.copying / length,
        )
        return np.column_stack([styles @ self.one_class / length, within, nearness, copied])


@dataclass(frozen=True, eq=False)
class Norms:
    """The signs' `centres` and `spreads` among reference writers whom the gauge did not see.

    Each has a row for each of the rising `log_amounts`, since short writing strays further.
    """

    log_amounts: Array
    centres: Array
    spreads: Array

    @classmethod
    def of(cls, signs: Array, amounts: Array, sizes: Array) -> "Norms":
        groups = sorted(
            (sizes == size for size in np.unique(sizes)), key=lambda g: amounts[g].mean()
        )
        centres, spreads = [], []
        for group in groups:
            centres.append(signs[group].mean(axis=0))
            spreads.append(np.maximum(signs[group].std(axis=0, ddof=1), _LEAST_SPREADS))
        log_amounts = [np.log(amounts[group].mean()) for group in groups]
        return cls(np.array(log_amounts), np.array(centres), np.array(spreads))

    @classmethod
    def from_long_pages(cls, signs: Array) -> "Norms":
        """Where only whole pages are known: shorter writing is given the room that it needed on
        the English pages of the figures.
        """
        known = cls.of(signs, np.ones(len(signs)), np.zeros(len(signs)))
        lines, shifts, widths = (np.array(column) for column in zip(*_SHORTER, strict=True))
        return cls(np.log(lines), known.centres + shifts, known.spreads * widths[:, None])

    def standardised(self, signs: Array, amounts: Array) -> tuple[Array, Array]:
        """As z-scores: how typical each page is (a mean of three), and how like a photocopy."""
        at = np.log(np.maximum(amounts, 1e-3))
        centres, spreads = (
            np.column_stack([np.interp(at, self.log_amounts, column) for column in table.T])
            for table in (self.centres, self.spreads)
        )
        scores = (signs - centres) / spreads
        return scores[:, :3].mean(axis=1), scores[:, 3]


def held_out_signs(
    vectors: Array, reliability: Array, writers: Array, gauge_without: Callable[[Array], Gauge]
) -> Array:
    """Each vector's signs by a gauge that was made without its writer's fold."""
    signs, everyone = np.empty((len(vectors), 4)), np.unique(writers)
    for fold in range(min(_FOLDS, len(everyone))):
        rows = np.isin(writers, everyone[fold::_FOLDS])
        signs[rows] = gauge_without(everyone[fold::_FOLDS]).signs(vectors[rows], reliability[rows])
    return signs
