"""Writers from pen input, by direction and curvature along the real path of the pen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.methods.protocol import Entry, Known, Scorer
from forensic.methods.wccn import Wccn, writer_means
from forensic.page import Writing
from forensic.pen import PenWriting
from forensic.pen.habits import habit_tables, root_shares
from forensic.pen.paths import stroke_runs
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError, UsageError

_ZONE_LINES = 0.4
_MAX_ZONES = 24


@dataclass(frozen=True)
class PenPath:
    classifier: str | None = None
    name: str = "pen-path"
    model_id: str = "pen-path-2"

    def __post_init__(self) -> None:
        if self.classifier:
            raise UsageError("Pen input is ranked without a classifier. Leave out --classifier.")

    def describe(self, writing: Writing) -> Entry:
        """Zones are runs of strokes in writing order, each a few words long."""
        if not isinstance(writing, PenWriting):
            raise UnsuitableError("the method pen-path is for pen input. Give an ink file.")
        count = int(np.clip(round(writing.amount / _ZONE_LINES), 1, _MAX_ZONES))
        zones = [habit_tables(writing.strokes[run]) for run in stroke_runs(writing.strokes, count)]
        whole = [np.sum(tables, axis=0) for tables in zip(*zones, strict=True)]
        return Entry(
            root_shares(whole), np.stack([root_shares(zone) for zone in zones]), writing.amount
        )

    def fit(self, known: Known) -> Scorer:
        return _Scorer(known)


class _Scorer:
    """The cosine to each writer's pooled habits, after damping what varies within one writer.

    That variation is mostly the text. It is learnt from the known zones alone (within-class
    covariance normalisation), so nothing is fitted in advance and any script will do.
    """

    def __init__(self, known: Known) -> None:
        pooled = np.sqrt(writer_means(known.zones**2, known.zone_owners))
        # One writer more than there are, so that a lone writer is not its own centre.
        self._centre = pooled.sum(axis=0) / (len(pooled) + 1)
        self._normalise = Wccn.fit(known.zones, known.zone_owners)
        self._writers = self._project(pooled)

    def _project(self, vectors: Array) -> Array:
        return self._normalise(vectors - self._centre)

    def scores(self, questioned: Sequence[Entry]) -> Array:
        return self._project(np.stack([entry.vector for entry in questioned])) @ self._writers.T
