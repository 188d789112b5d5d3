"""From a score and the amounts of writing to a likelihood ratio, and how far it may go."""

from dataclasses import dataclass

import numpy as np

from forensic.evidence.pairs import Pairs
from recognition.arrays import Array

_HALF_SURE = 1.0  # Lines of writing at which a vector is half hand and half chance of the text.
_FULL_PAGE = 4.0
_TAIL = 0.02
_PENALTY = 0.2


def reliability(amounts: Array) -> Array:
    """From 0 to 1; the scores of one writer's pages grow about in proportion to it."""
    return np.prod(amounts / (amounts + _HALF_SURE), axis=-1) ** 0.5


@dataclass(frozen=True, eq=False)
class RatioModel:
    """A logistic regression, the bounds on its answer, and the tail of other writers' scores.

    `bounds` are the writers behind the different-writer pairs and behind the same-writer pairs:
    N writers cannot show that anything is rarer than about 1 in N.
    """

    weights: Array
    bounds: Array
    tail: Array

    @classmethod
    def fit(cls, pairs: Pairs, writers: int, paired_writers: int) -> "RatioModel":
        terms = _terms(pairs.scores, pairs.amounts)
        # Each kind of piece counts alike, and in each the two propositions do.
        cells = pairs.kind * 4 + pairs.against_page * 2 + pairs.same
        weights = _logistic(terms, pairs.same, 1 / np.bincount(cells)[cells], writers)
        others = _evened(pairs.scores, pairs.amounts)[~pairs.same]
        start = np.quantile(others, 1 - _TAIL)
        tail = np.array([start, max(np.mean(others[others >= start] - start), 1e-3)])
        return cls(weights, np.array([writers, paired_writers], float), tail)

    def log10_lr(self, scores: Array, amounts: Array) -> tuple[Array, Array]:
        """The ratios, and which of them were held at a bound."""
        free = _terms(scores, amounts) @ self.weights / np.log(10)
        # Less than a page is not given a page's strength, however well it matches.
        share = np.sqrt(np.minimum(amounts.min(axis=-1) / _FULL_PAGE, 1))
        most, least = (np.log10(np.maximum(count * share, 1)) for count in self.bounds)
        held = np.clip(free, -least, most)
        return held, held != free

    def rarity(self, scores: Array, amounts: Array) -> Array:
        """The share of other writers who would score as high, by an exponential tail."""
        start, scale = self.tail
        return _TAIL * np.exp(
            np.minimum((start - _evened(scores, amounts)) / scale, -np.log(_TAIL))
        )


def _evened(scores: Array, amounts: Array) -> Array:
    """Other writers' scores also spread with reliability; this takes that out."""
    return scores / np.sqrt(reliability(amounts))


def _terms(scores: Array, amounts: Array) -> Array:
    return np.stack([10 * scores, reliability(amounts), np.ones_like(scores)], axis=-1)


def _logistic(terms: Array, same: Array, weight: Array, writers: int) -> Array:
    """The slope is kept above zero, and no steeper than so many writers can show."""
    from scipy.optimize import minimize
    from scipy.special import expit

    weight = weight / weight.sum()
    penalty = np.array([_PENALTY, _PENALTY / 10, 0]) / writers

    def cost(weights: Array) -> tuple[float, Array]:
        odds = terms @ weights
        loss = weight @ np.logaddexp(0, np.where(same, -odds, odds)) + penalty @ weights**2 / 2
        return loss, weight * (expit(odds) - same) @ terms + penalty * weights

    bounds = [(0, None), (None, None), (None, None)]
    return minimize(cost, np.zeros(3), jac=True, bounds=bounds, tol=1e-12).x
