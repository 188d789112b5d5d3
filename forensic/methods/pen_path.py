"""Writers from pen input, by direction and curvature along the real path of the pen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.methods.protocol import Entry, Known, Scorer
from forensic.page import Writing
from forensic.pen import PenWriting
from forensic.pen.habits import habit_tables
from recognition.arrays import Array
from recognition.distances import unit_rows
from recognition.support.errors import UnsuitableError, UsageError

_ZONE_LINES = 0.4
_MAX_ZONES = 24
# Enough zones to learn what varies within a writer, and few enough to take a moment.
_MAX_RESIDUALS = 1000
_SHRINKAGE = 0.3


@dataclass(frozen=True)
class PenPath:
    classifier: str | None = None
    name: str = "pen-path"
    model_id: str = "pen-path-1"

    def __post_init__(self) -> None:
        if self.classifier:
            raise UsageError("Pen input is ranked without a classifier. Leave out --classifier.")

    def describe(self, writing: Writing) -> Entry:
        """Zones are runs of strokes in writing order, each a few words long."""
        if not isinstance(writing, PenWriting):
            raise UnsuitableError("the method pen-path is for pen input. Give an ink file.")
        count = int(np.clip(round(writing.amount / _ZONE_LINES), 1, _MAX_ZONES))
        sizes = np.array([len(path) for path in writing.strokes])
        zone_of = (np.cumsum(sizes) - sizes // 2) * count // (sizes.sum() + 1)
        zones = [
            habit_tables([writing.strokes[at] for at in np.flatnonzero(zone_of == zone)])
            for zone in np.unique(zone_of)
        ]
        whole = [np.sum(tables, axis=0) for tables in zip(*zones, strict=True)]
        return Entry(_vector(whole), np.stack([_vector(zone) for zone in zones]), writing.amount)

    def fit(self, known: Known) -> Scorer:
        return _Scorer(known)


def similarity(questioned: Entry, known: Sequence[Entry]) -> float:
    """From 0 to 1, against one writer alone: how far the two sets of habits overlap."""
    zones = np.concatenate([entry.zones for entry in known])
    return float(np.sqrt(np.mean(zones**2, axis=0)) @ questioned.vector)


def _vector(tables: Sequence[Array]) -> Array:
    """Square roots of shares: the dot product of two is their mean Bhattacharyya coefficient."""
    shares = np.concatenate([table / max(table.sum(), 1e-9) for table in tables])
    return np.sqrt(shares / len(tables)).astype(np.float32)


class _Scorer:
    """The cosine to each writer's pooled habits, after damping what varies within one writer.

    That variation is mostly the text. It is learnt from the known zones alone (within-class
    covariance normalisation), so nothing is fitted in advance and any script will do.
    """

    def __init__(self, known: Known) -> None:
        counts = np.bincount(known.zone_owners, minlength=len(known.writers))[:, None]
        sums, squares = np.zeros((2, len(counts), known.zones.shape[1]), np.float32)
        for zone, owner in zip(known.zones, known.zone_owners, strict=True):
            sums[owner] += zone
            squares[owner] += zone**2
        pooled = np.sqrt(squares / counts)
        # One writer more than there are, so that a lone writer is not its own centre.
        self._centre = pooled.sum(axis=0) / (len(pooled) + 1)
        usable = np.flatnonzero(counts[known.zone_owners, 0] > 1)
        # Chosen by content, so that the order of enrolment cannot change a score.
        usable = usable[np.argsort(known.zones[usable].sum(axis=1))]
        usable = usable[:: len(usable) // _MAX_RESIDUALS + 1]
        residuals = known.zones[usable] - (sums / counts)[known.zone_owners[usable]]
        variances, mixes = np.linalg.eigh(residuals @ residuals.T)
        variances, mixes = variances[variances > 1e-6], mixes[:, variances > 1e-6]
        self._axes = mixes.T @ residuals / np.sqrt(variances)[:, None]
        typical = variances.mean() if len(variances) else 1.0
        self._damping = 1 - 1 / np.sqrt(1 + variances / (_SHRINKAGE * typical))
        self._writers = self._project(pooled)

    def _project(self, vectors: Array) -> Array:
        centred = vectors - self._centre
        return unit_rows(centred - (centred @ self._axes.T * self._damping) @ self._axes)

    def scores(self, questioned: Sequence[Entry]) -> Array:
        return self._project(np.stack([entry.vector for entry in questioned])) @ self._writers.T
