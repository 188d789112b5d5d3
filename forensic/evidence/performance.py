"""How well likelihood ratios do on comparisons whose answer is known."""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array

_QUANTILES = 201


@dataclass(frozen=True)
class Performance:
    """Misleading evidence is a ratio on the wrong side of 1, as a share of each kind of pair."""

    same_pairs: int
    different_pairs: int
    cllr: float
    cllr_min: float
    eer: float
    misleading_same: float
    misleading_different: float


@dataclass(frozen=True)
class Validation(Performance):
    """Whole pages by writers who were left out of the fitting; `by_amount` has less writing too.

    `paired_writers` gave the same-writer pairs. With `split_pages` those pairs are halves of one
    page, which flatters. The two tuples are evenly spaced quantiles, for a Tippett plot.
    """

    writers: int
    pages: int
    paired_writers: int
    split_pages: bool
    limit_log10: float
    by_amount: dict[str, Performance]
    same_log10: tuple[float, ...]
    different_log10: tuple[float, ...]


def performance(same: Array, different: Array) -> Performance:
    """Of the log10 ratios of same-writer and different-writer pairs."""
    return Performance(
        len(same),
        len(different),
        round(cllr(same, different), 4),
        round(cllr_min(same, different), 4),
        round(equal_error_rate(same, different), 4),
        round(float(np.mean(same < 0)), 4),
        round(float(np.mean(different > 0)), 4),
    )


def quantiles(log10_lrs: Array) -> tuple[float, ...]:
    found = np.quantile(log10_lrs, np.linspace(0, 1, _QUANTILES), method="inverted_cdf")
    return tuple(found.round(3).tolist())


def cllr(same: Array, different: Array) -> float:
    """The log-likelihood-ratio cost (Brümmer and du Preez 2006): 0 is perfect, 1 says nothing."""
    costs = (
        np.logaddexp(0, -same * np.log(10)).mean(),
        np.logaddexp(0, different * np.log(10)).mean(),
    )
    return float(sum(costs) / (2 * np.log(2)))


def cllr_min(same: Array, different: Array) -> float:
    """The cost after the best order-keeping recalibration: what is left is lack of separation."""
    from scipy.optimize import isotonic_regression

    of_same, of_different = _shares_at_each_value(same, different)
    both = of_same + of_different
    posterior = isotonic_regression(of_same / both, weights=both).x
    cost = of_same[of_same > 0] @ np.log2(posterior[of_same > 0])
    cost += of_different[of_different > 0] @ np.log2(1 - posterior[of_different > 0])
    return float(abs(cost) / 2)


def equal_error_rate(same: Array, different: Array) -> float:
    of_same, of_different = _shares_at_each_value(same, different)
    missed = np.cumsum([0, *of_same])
    accepted = 1 - np.cumsum([0, *of_different])
    return float(np.interp(0, missed - accepted, missed))


def _shares_at_each_value(same: Array, different: Array) -> tuple[Array, Array]:
    values, places = np.unique(np.concatenate([same, different]), return_inverse=True)
    first, second = np.split(places, [len(same)])
    return (
        np.bincount(first, minlength=len(values)) / len(same),
        np.bincount(second, minlength=len(values)) / len(different),
    )
