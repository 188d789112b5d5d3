"""The slant of level writing, by sheared projection profiles."""

import numpy as np

from recognition.arrays import Array

_SHEARS = np.linspace(-0.6, 1.2, 19)


def slant_of(strokes: Array) -> float:
    """The shear that brings most of the strokes into upright runs."""
    y, x = np.nonzero(strokes[::2])
    if not len(x):
        return 0.0
    across = 3 * strokes.shape[1] + 4 * len(strokes)

    def energy(shear: float) -> float:
        columns = np.rint(x + shear * 2 * (y % 16) + 32).astype(int)
        return float((np.bincount(y // 16 * across + columns) ** 2).sum())

    energies = np.convolve(
        np.pad([energy(shear) for shear in _SHEARS], 1, "edge"), [1, 2, 1], "valid"
    )
    return float(_SHEARS[energies.argmax()])
