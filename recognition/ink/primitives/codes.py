"""Freeman chain codes of a path's steps, in eight directions: 0 is rightwards, 2 upwards."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from recognition.arrays import Array
from recognition.curves import direction_codes
from recognition.ink.primitives.alphabet import FALLING, LEVEL, RISING

# By the signs of dy (downwards) and dx.
_BY_SIGNS = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])
_LEVEL_SLOPE = 0.3


def sign_codes(points: Array) -> list[int]:
    """Codes by the signs of each step alone, so even only for an exactly level or upright one."""
    signs = np.sign(np.diff(points, axis=0).round(9)).astype(int) + 1
    return _BY_SIGNS[signs[:, 1], signs[:, 0]].tolist()


def despike(codes: Sequence[int]) -> list[int]:
    """A code unlike both of its neighbours takes the value of the one before."""
    clean = list(codes)
    for index in range(1, len(clean) - 1):
        if clean[index - 1] != clean[index] != clean[index + 1]:
            clean[index] = clean[index - 1]
    return clean


def reduced_code(codes: Sequence[int], shortest: int = 3) -> str:
    """Each run of at least `shortest` codes written once; failing any, the longest run."""
    runs = [(code, len(list(run))) for code, run in groupby(despike(codes))]
    kept = [code for code, length in runs if length >= shortest]
    kept = kept or [max(runs, key=lambda run: run[1])[0]]
    return "".join(str(code) for code, _ in groupby(kept))


def source_direction_category(points: Array) -> str:
    """The source's rule, which counts codes alone. Ours: they are codes of 45-degree sectors."""
    counts = np.bincount(direction_codes(np.diff(points, axis=0)), minlength=8)
    if counts[0] + counts[4] > counts.sum() / 2:
        return LEVEL
    return RISING if counts[1:4].sum() > counts[5:].sum() else FALLING


def direction_category(points: Array) -> str:
    """Level if over half of the steps are and the piece gains little height; else up or down."""
    across, down = points[-1] - points[0]
    if abs(down) <= _LEVEL_SLOPE * abs(across):
        steps = np.abs(np.diff(points, axis=0))
        if np.mean(steps[:, 1] <= np.tan(np.pi / 8) * steps[:, 0]) > 0.5:
            return LEVEL
    return RISING if down < 0 else FALLING
