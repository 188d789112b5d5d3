"""Data augmentation for scanned letters: elastic and affine distortion, and stroke width."""

import cv2
import numpy as np

from recognition.arrays import Array

_MARGIN = 16
_BENDS = 512
_ROUND = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


class Warper:
    """Bends, slants, turns, thickens and thins squared pictures. It never mirrors them."""

    def __init__(self, side: int, rng: np.random.Generator) -> None:
        self._rng, size = rng, side + 2 * _MARGIN
        grid = np.stack(np.meshgrid(*[np.arange(size, dtype=np.float32)] * 2), axis=-1) - size / 2
        self._fields = []
        for _ in range(_BENDS):
            strength = rng.uniform(0.4, 1.3)
            field = grid.copy()
            for knots, push in ((3, 0.07), (5, 0.035), (9, 0.012)):
                coarse = rng.standard_normal((knots, knots, 2), np.float32) * (
                    push * side * strength
                )
                field += cv2.resize(coarse, (size, size), interpolation=cv2.INTER_CUBIC)
            self._fields.append(field)

    def __call__(self, picture: Array) -> Array:
        slant, turn = self._rng.standard_normal(2) * (0.14, 0.07)
        middle = len(picture) / 2
        linear = np.array([[1, slant - turn, middle], [turn, 1, middle]])
        field = cv2.transform(self._fields[self._rng.integers(_BENDS)], linear)
        warped = cv2.remap(picture, field, None, cv2.INTER_LINEAR)
        pen = self._rng.random()
        if pen < 0.15:
            return cv2.dilate(warped, _ROUND)
        if pen < 0.3:
            # Partly, so that a fine stroke fades and does not vanish.
            return cv2.addWeighted(cv2.erode(warped, _ROUND), 0.8, warped, 0.2, 0)
        return warped
