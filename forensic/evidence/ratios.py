"""From scores to likelihood ratios for any kind: the fit, its bounds, and the ratio in words."""

import numpy as np

from recognition.arrays import Array

_STEP = 0.01

BANDS = (
    (2, "weak"),
    (10, "moderate"),
    (100, "moderately strong"),
    (1_000, "strong"),
    (10_000, "very strong"),
)


def logistic(terms: Array, same: Array, weight: Array, penalty: Array) -> Array:
    """Weighted logistic regression with a ridge `penalty` on each term's coefficient.

    The first term is the score, whose slope is kept from going below zero.
    """
    from scipy.optimize import minimize
    from scipy.special import expit

    weight = weight / weight.sum()

    def cost(line: Array) -> tuple[float, Array]:
        odds = terms @ line
        loss = weight @ np.logaddexp(0, np.where(same, -odds, odds)) + penalty @ line**2 / 2
        return loss, weight * (expit(odds) - same) @ terms + penalty * line

    bounds = [(0, None), *[(None, None)] * (len(penalty) - 1)]
    return np.asarray(minimize(cost, np.zeros(len(penalty)), jac=True, bounds=bounds, tol=1e-12).x)


def empirical_bounds(same: Array, different: Array) -> tuple[float, float]:
    """ELUB: the log10 range in which deciding by these log10 ratios beats always saying 1.

    One misleading ratio is added to each side, so that a finite test set never proves too much.
    """
    same, different = np.sort(same), np.sort(different)

    def beats_neutral(threshold: Array) -> Array:
        missed = (np.searchsorted(same, threshold, "right") + 1) / (len(same) + 1)
        accepted = 1 - np.searchsorted(different, threshold, "right") / (len(different) + 1)
        return missed + 10**threshold * accepted <= np.minimum(1, 10**threshold)

    def bound(farthest: float) -> float:
        steps = np.sign(farthest) * np.arange(0, abs(farthest) + _STEP, _STEP)
        failing = np.flatnonzero(~beats_neutral(steps))
        return float(steps[max(failing[0] - 1, 0)] if len(failing) else farthest)

    lowest = max(min(same[0], different[0]), -np.log10(len(same) + 1))
    highest = min(max(same[-1], different[-1]), np.log10(len(different) + 1))
    return bound(min(lowest, 0.0)), bound(max(highest, 0.0))


def band_of(log10_lr: float) -> str | None:
    """The band of the ratio or of its reciprocal. A ratio on a boundary takes the weaker band."""
    ratio = 10 ** min(abs(log10_lr), 6)
    if ratio < BANDS[0][0]:
        return None
    return [name for start, name in BANDS if ratio > start or start == BANDS[0][0]][-1]


def verbal(log10_lr: float) -> str:
    if not (strength := band_of(log10_lr)):
        return (
            "The findings are about equally probable under both propositions and support neither."
        )
    writer, other = "the known writer", "someone else"
    favoured, against = (writer, other) if log10_lr > 0 else (other, writer)
    return (
        f"The findings give {strength} support to the proposition that {favoured} wrote the "
        f"questioned writing, rather than {against}."
    )
