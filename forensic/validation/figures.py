"""How a trial came out, and the figures that sum it up."""

from dataclasses import dataclass

import numpy as np

from recognition import metrics
from recognition.arrays import Array


@dataclass(frozen=True)
class Figures:
    """Fractions of the `queries`, the questioned pages; `low` and `high` bound a 95% interval.

    A page has one true writer, so its average precision is one over that writer's rank.
    """

    writers: int
    queries: int
    top1: float
    top1_low: float
    top1_high: float
    top10: float
    top10_low: float
    top10_high: float
    map: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """For each questioned page: its true writer's rank, the column that came first, the true
    column, and its author. A page that was refused has an infinite rank, and the answer -1.
    """

    writers: int
    ranks: Array
    answers: Array
    truth: Array
    authors: Array

    @classmethod
    def of(cls, scores: Array, truth: Array, authors: Array) -> "Outcome":
        refused = np.isnan(scores).any(axis=1)
        ranks = np.where(refused, np.inf, metrics.true_ranks(scores, truth))
        # A tie is a miss, so it goes to the rival.
        rivals = np.where(np.arange(scores.shape[1]) == truth[:, None], -np.inf, scores)
        answers = np.where(refused, -1, np.where(ranks == 1, truth, rivals.argmax(axis=1)))
        return cls(scores.shape[1], ranks, answers, truth, authors)

    def within(self, rank: int) -> tuple[float, float, float]:
        """The share of pages whose writer is within this rank, and its interval."""
        interval = metrics.rate_interval(self.ranks <= rank, self.authors)
        return metrics.top_k(self.ranks, rank), *interval

    @property
    def figures(self) -> Figures:
        rates = (*self.within(1), *self.within(10), float(np.mean(1 / self.ranks)))
        return Figures(self.writers, len(self.ranks), *(round(rate, 6) for rate in rates))

    @property
    def decision_rates(self) -> metrics.DecisionRates:
        labels = np.union1d(self.truth, self.answers).tolist()
        confusion = metrics.confusion_matrix(self.truth.tolist(), self.answers.tolist(), labels)
        return metrics.decision_rates(confusion)
