"""From a score and the amounts of writing to a likelihood ratio, and how far it may go.

This is logistic-regression calibration with a quality measure (Mandasari et al. 2013).
"""

from dataclasses import dataclass

import numpy as np

from forensic.evidence.pairs import Pairs
from forensic.evidence.ratios import empirical_bounds, logistic
from forensic.evidence.rules import Rules
from recognition.arrays import Array

# Divided by the number of writers, so that the slope is no steeper than they can show.
_PENALTY = np.array([0.2, 0.02, 0])


@dataclass(frozen=True, eq=False)
class RatioModel:
    """A logistic regression, the bounds on its answer, and the tail of other writers' scores.

    `bounds` are the largest ratio and the reciprocal of the smallest. They are at most the writers
    behind the different-writer pairs and behind the same-writer pairs, since N writers cannot show
    that anything is rarer than about 1 in N, and never beyond the empirical bounds (ELUB).
    """

    weights: Array
    bounds: Array
    tail: Array
    rules: Rules

    @classmethod
    def fit(cls, pairs: Pairs, writers: Array, rules: Rules) -> "RatioModel":
        """`writers` counts those behind the different-writer and the same-writer pairs."""
        same, pages = pairs.same, pairs.whole_pages
        terms = _terms(pairs.scores, pairs.amounts, rules)
        # Each size of piece counts alike, and in each the two propositions do.
        cells = pairs.size * 4 + pairs.against_page * 2 + same
        weights = logistic(terms, same, 1 / np.bincount(cells)[cells], _PENALTY / writers[0])
        free = terms @ weights / np.log(10)
        lowest, highest = empirical_bounds(free[pages & same], free[pages & ~same])
        bounds = np.minimum(writers, [10**highest, 10**-lowest])
        others = _evened(pairs.scores, pairs.amounts, rules)[~same]
        start = np.quantile(others, 1 - rules.tail)
        tail = np.array([start, max(np.mean(others[others >= start] - start), 1e-3)])
        return cls(weights, bounds, tail, rules)

    def log10_lr(self, scores: Array, amounts: Array) -> tuple[Array, Array]:
        """The ratios, and which of them were held at a bound. `amounts` are (..., 2), in lines."""
        free = _terms(scores, amounts, self.rules) @ self.weights / np.log(10)
        # Less than a page is not given a page's strength, however well it matches.
        share = np.sqrt(np.minimum(amounts.min(axis=-1) / self.rules.full_page, 1))
        most, least = (np.log10(np.maximum(count * share, 1)) for count in self.bounds)
        # A few words may be unlike a hand for being few, or for being a name or a number.
        least *= np.interp(amounts.min(axis=-1), self.rules.too_few_to_exclude, (0, 1))
        held = np.clip(free, -least, most)
        return held, held != free

    def nearest_to_1(self, low: Array, high: Array, amounts: Array) -> tuple[Array, Array]:
        """As `log10_lr`, for scores that may lie anywhere from `low` to `high`."""
        (least, held_low), (most, held_high) = (self.log10_lr(s, amounts) for s in (low, high))
        ratios = np.clip(0, least, most)
        return ratios, np.where(ratios == least, held_low, (ratios == most) & held_high)

    def rarity(self, scores: Array, amounts: Array) -> Array:
        """The share of other writers who would score as high, by an exponential tail."""
        (start, scale), share = self.tail, self.rules.tail
        evened = _evened(scores, amounts, self.rules)
        return share * np.exp(np.minimum((start - evened) / scale, -np.log(share)))


def _evened(scores: Array, amounts: Array, rules: Rules) -> Array:
    """Other writers' scores also spread with reliability; this takes that out."""
    return scores / np.sqrt(rules.pair_reliability(amounts))


def _terms(scores: Array, amounts: Array, rules: Rules) -> Array:
    return np.stack([10 * scores, rules.pair_reliability(amounts), np.ones_like(scores)], axis=-1)
