"""Empirical lower and upper bounds (ELUB) on likelihood ratios, after Vergeer et al. (2016)."""

import numpy as np

from recognition.arrays import Array

_STEP = 0.01


def empirical_bounds(same: Array, different: Array) -> tuple[float, float]:
    """The log10 range in which deciding by these log10 ratios beats always saying 1.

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
