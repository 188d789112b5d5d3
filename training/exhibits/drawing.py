"""Small operations on coverage: pictures that are 0 on paper and 255 under full ink."""

import cv2
import numpy as np

from recognition.arrays import Array

Random = np.random.Generator


def between(rng: Random, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def smooth_noise(rng: Random, shape: tuple[int, ...], cell: float) -> Array:
    """About unit variance, changing over `cell` pixels."""
    knots = rng.standard_normal((int(shape[0] / cell) + 2, int(shape[1] / cell) + 2), np.float32)
    return cv2.resize(knots, shape[1::-1], interpolation=cv2.INTER_CUBIC)


def paste(sheet: Array, piece: Array, x: float, y: float) -> None:
    left, top = int(x), int(y)
    piece = piece[max(0, -top) :, max(0, -left) :]
    place = sheet[max(0, top) :, max(0, left) :][: len(piece), : piece.shape[1]]
    np.maximum(place, piece[: len(place), : place.shape[1]], out=place)


def scaled(cover: Array, factor: float) -> Array:
    size = [max(1, round(side * factor)) for side in cover.shape[::-1]]
    return cv2.resize(cover, size, interpolation=cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC)


def window(
    sheet: Array,
    centre: Array,
    side: int,
    degrees: float,
    zoom: float,
    tiled: bool = False,
    shape: Array | None = None,
) -> Array:
    """A square of the sheet about `centre`, turned, magnified, and put through a 2x2 `shape`."""
    turn = cv2.getRotationMatrix2D((float(centre[0]), float(centre[1])), degrees, zoom)
    if shape is not None:
        turn[:, :2] = turn[:, :2] @ shape
    turn[:, 2] = side / 2 - turn[:, :2] @ centre
    border = cv2.BORDER_WRAP if tiled else cv2.BORDER_CONSTANT
    return cv2.warpAffine(sheet, turn, (side, side), flags=cv2.INTER_CUBIC, borderMode=border)


def draw_path(sheet: Array, points: Array, width: float, closed: bool = False) -> None:
    fixed = np.rint(points * 16).astype(np.int32)
    cv2.polylines(sheet, [fixed], closed, 255, max(1, round(width)), cv2.LINE_AA, 4)
