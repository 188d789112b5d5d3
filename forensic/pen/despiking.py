"""Removing spikes: points that a digitiser reports far from where the pen was."""

from collections.abc import Sequence

import numpy as np

from recognition.arrays import Array

# A jump is a step that is long both for this device and for this writing. The first test spares
# simplified ink, whose every step is long; the second spares a quick stroke at a high rate.
_JUMP_IN_STEPS, _JUMP_IN_STROKES = 6.0, 1.2
# A lone point is a spike at less than that, if the pen carries on from where it was.
_SPIKE_IN_STEPS, _SPIKE_IN_STROKES, _RETURN_IN_STEPS = 4.0, 0.4, 2.0
_MOST_STRAY_POINTS = 3
_FEWEST_STEPS = 20


def despike(strokes: Sequence[Array]) -> list[Array]:
    """The strokes without their stray points. A jump that never returns becomes a pen lift."""
    steps = np.concatenate([_step_lengths(stroke) for stroke in strokes])
    if np.count_nonzero(steps) < _FEWEST_STEPS:
        return list(strokes)
    step = float(np.quantile(steps[steps > 0], 0.75))
    # Quantiles, since the box of a stroke with a spike is the spike's.
    sides = [np.ptp(np.quantile(stroke[:, :2], (0.05, 0.95), axis=0), axis=0) for stroke in strokes]
    size = float(np.median([side[1] for side in sides if side[1] > 0] or [0]))
    spike = max(_SPIKE_IN_STEPS * step, _SPIKE_IN_STROKES * size)
    jump = max(_JUMP_IN_STEPS * step, _JUMP_IN_STROKES * size)
    if steps.max() <= spike:
        return list(strokes)
    mended = (_without_spikes(stroke, spike, _RETURN_IN_STEPS * step) for stroke in strokes)
    return [piece for stroke in mended for piece in _between_jumps(stroke, jump)]


def _step_lengths(stroke: Array) -> Array:
    return np.hypot(*np.diff(stroke[:, :2], axis=0).T)


def _without_spikes(stroke: Array, spike: float, near: float) -> Array:
    long = _step_lengths(stroke) > spike
    returns = np.hypot(*(stroke[2:, :2] - stroke[:-2, :2]).T) < near
    return np.delete(stroke, 1 + np.flatnonzero(long[:-1] & long[1:] & returns), axis=0)


def _between_jumps(stroke: Array, jump: float) -> list[Array]:
    def runs(points: Array) -> list[Array]:
        return np.split(points, 1 + np.flatnonzero(_step_lengths(points) > jump))

    found = runs(stroke)
    real = [run for run in found if len(run) > _MOST_STRAY_POINTS] or [max(found, key=len)]
    return runs(np.concatenate(real))
