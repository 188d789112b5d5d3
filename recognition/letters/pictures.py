"""Binarisation of a picture of one letter, whatever its size, pen and paper."""

import cv2
import numpy as np

from recognition.arrays import Array

_LARGEST, _SMALLEST = 400, 48
_LEAST_CONTRAST = 16


def letter_ink(picture: Array) -> Array | None:
    """The ink as a boolean mask cropped to its box, or None if the picture is blank.

    The picture is 8-bit grey, or already a mask that is true on ink.
    """
    ink = ink_mask(picture)
    return cropped(without_specks(ink)) if ink.any() else None


def ink_mask(picture: Array) -> Array:
    """The uncropped mask. It is larger than a very small picture, and smaller than a large one."""
    if picture.dtype == bool or not picture.size:
        return picture.astype(bool, copy=False)
    return _threshold(np.ascontiguousarray(picture))


def cropped(ink: Array) -> Array:
    x, y, width, height = cv2.boundingRect(np.ascontiguousarray(ink).view(np.uint8))
    return np.ascontiguousarray(ink[y : y + height, x : x + width])


def _threshold(grey: Array) -> Array:
    dark, light = int(grey.min()), int(grey.max())
    if light - dark < _LEAST_CONTRAST:
        return np.zeros(grey.shape, bool)
    if not cv2.countNonZero(cv2.inRange(grey, dark + 1, light - 1)):
        ink = grey == dark
        return ~ink if _rim(ink).mean() > 0.7 else ink
    longest = max(grey.shape)
    # A small letter's grey edges hold shape that a threshold at its own size would lose.
    zoom = min(1, _LARGEST / longest) * (2 if longest < _SMALLEST else 1)
    size = np.maximum(1, np.round(np.array(grey.shape[::-1]) * zoom)).astype(int)
    grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_CUBIC)
    soft = cv2.GaussianBlur(grey, (0, 0), max(0.5, max(grey.shape) / 200))
    window = np.ones((max(grey.shape) // 3 | 1,) * 2, np.uint8)
    darkness = cv2.morphologyEx(255 - soft if _is_light(soft) else soft, cv2.MORPH_BLACKHAT, window)
    split, _ = cv2.threshold(darkness, 0, 255, cv2.THRESH_OTSU)
    ink = darkness > split
    if not ink.any() or darkness[ink].mean() - darkness[~ink].mean() < _LEAST_CONTRAST:
        return np.zeros(grey.shape, bool)
    return ink


def _is_light(grey: Array) -> bool:
    """Whether the marks are lighter than the paper, which is what most of the rim shows."""
    down, across = np.mgrid[: grey.shape[0], : grey.shape[1]]
    places, levels = (
        np.column_stack([_rim(across), _rim(down), _rim(np.ones_like(grey))]),
        _rim(grey),
    )
    paper = np.ones(len(levels), bool)
    for _ in range(3):
        plane = np.linalg.lstsq(places[paper], levels[paper])[0]
        misfit = np.abs(levels - places @ plane)
        paper = misfit <= np.quantile(misfit, 0.7)
    rise = grey - (plane[0] * across + plane[1] * down + plane[2])
    # A bold letter cropped tightly can fill half the rim, so doubt counts for dark ink.
    return bool(rise.max() > max(-1.5 * rise.min(), 6 * misfit[paper].max()))


def _rim(picture: Array) -> Array:
    return np.concatenate([picture[0], picture[-1], picture[:, 0], picture[:, -1]])


def without_specks(ink: Array) -> Array:
    """Drop small marks that lie away from the letter; near it they are bits of a broken stroke."""
    marks = np.ascontiguousarray(ink).view(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(marks)
    if count == 2:
        return ink
    low, area = stats[1:, :2], stats[1:, cv2.CC_STAT_AREA]
    high = low + stats[1:, 2:4]
    large = area >= 0.08 * area.max()
    first, last = low[large].min(axis=0), high[large].max(axis=0)
    reach = 0.12 * (last - first).max()
    near = ((high > first - reach) & (low < last + reach)).all(axis=1)
    return np.concatenate([[False], near & (area >= 0.003 * area.sum())])[labels]
