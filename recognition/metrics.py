"""Top-k accuracy, Wilson intervals, confusion matrices, and sensitivity and specificity."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition

_Z_95 = 1.959964

NO_ANSWER = "(none)"


def true_ranks(scores: Array, truth: Array) -> Array:
    """The place, from 1, of each row's true column. Ties count against it, as does NaN."""
    own = scores[np.arange(len(scores)), truth][:, None]
    return scores.shape[1] - (scores < own).sum(axis=1)


def top_k(ranks: Array, k: int = 1) -> float:
    return float(np.mean(np.asarray(ranks) <= k))


def wilson_interval(hits: float, trials: float) -> tuple[float, float]:
    """Wilson's 95% interval for a rate, which stays honest at 0 and at 100%."""
    if trials <= 0:
        return 0.0, 1.0
    square = _Z_95**2
    centre = (hits + square / 2) / (trials + square)
    half = _Z_95 * math.sqrt(hits * (trials - hits) / trials + square / 4) / (trials + square)
    return max(0.0, centre - half), min(1.0, centre + half)


def rate_interval(hits: Array, groups: Array | None = None) -> tuple[float, float]:
    """A 95% interval for the mean of `hits`, widened where trials of a group go together.

    Pages by one writer succeed or fail together, so they count for fewer trials (Kish's design
    effect, taken as at least one).
    """
    hits = np.asarray(hits, float)
    if not len(hits):
        return 0.0, 1.0
    rate, effect = float(hits.mean()), 1.0
    if groups is not None and 0 < rate < 1:
        totals = np.bincount(np.unique(groups, return_inverse=True)[1], hits - rate)
        effect = max(1.0, float((totals**2).sum()) / (len(hits) * rate * (1 - rate)))
    return wilson_interval(rate * len(hits) / effect, len(hits) / effect)


def confusion_matrix(
    truth: Sequence[Hashable], answers: Sequence[Hashable], labels: Sequence[Hashable]
) -> Array:
    """Counts with a row per true label and a column per answer, in the order of `labels`."""
    index = {label: number for number, label in enumerate(labels)}
    matrix = np.zeros((len(labels), len(labels)), int)
    for true, answer in zip(truth, answers, strict=True):
        matrix[index[true], index[answer]] += 1
    return matrix


@dataclass(frozen=True)
class DecisionRates:
    sensitivity: float
    specificity: float
    precision: float
    f_measure: float


def decision_rates(confusion: Array) -> DecisionRates:
    """Each class against the rest, averaged over the classes that truly occur."""
    hits, actual, claimed = np.diag(confusion), confusion.sum(axis=1), confusion.sum(axis=0)
    false_alarms = (claimed - hits) / np.maximum(confusion.sum() - actual, 1)
    rates = (
        hits / np.maximum(actual, 1),
        1 - false_alarms,
        hits / np.maximum(claimed, 1),
        2 * hits / np.maximum(actual + claimed, 1),
    )
    return DecisionRates(*(float(rate[actual > 0].mean()) for rate in rates))


@dataclass(frozen=True, eq=False)
class LabelledAnswers:
    """One true label an answer, and its writer if known. Top-k rates ignore rejection."""

    truths: Sequence[str]
    answers: Sequence[Recognition]
    writers: Sequence[str | None] = ()

    def hits(self, k: int = 1) -> Array:
        """For each answer, whether the truth is among its first `k` candidates."""
        return np.array(
            [
                truth in [candidate.label for candidate in answer.candidates[:k]]
                for truth, answer in zip(self.truths, self.answers, strict=True)
            ]
        )

    def top(self, k: int = 1) -> float:
        return float(self.hits(k).mean())

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval of top-1, widened for one writer's symbols failing together."""
        groups = np.array(list(map(str, self.writers))) if self.writers else None
        return rate_interval(self.hits(), groups)

    @property
    def rejected(self) -> float:
        return float(np.mean([answer.label is None for answer in self.answers]))

    def confusion(self) -> tuple[list[str], Array]:
        """Labels, and counts with a row per true label and a column per first candidate."""
        truths, firsts = zip(*self.pairs(), strict=True)
        labels = sorted(set(truths)) + sorted(set(firsts) - set(truths))
        return labels, confusion_matrix(truths, firsts, labels)

    def confused_pairs(self, count: int = 10) -> list[tuple[str, str, int]]:
        """True label, the label taken for it, and how often; ties in alphabetical order."""
        return commonest_confusions(sorted(self.pairs()), count)

    def pairs(self, blank: str = NO_ANSWER) -> list[tuple[str, str]]:
        """Each true label with its first candidate, or with `blank` if there is none."""
        return [
            (truth, answer.candidates[0].label if answer.candidates else blank)
            for truth, answer in zip(self.truths, self.answers, strict=True)
        ]


def commonest_confusions(
    pairs: Sequence[tuple[str, str]], count: int
) -> list[tuple[str, str, int]]:
    """The unequal pairs with their counts, the commonest first; ties keep their order."""
    wrong = Counter(pair for pair in pairs if pair[0] != pair[1])
    return [(*pair, times) for pair, times in wrong.most_common(count)]
