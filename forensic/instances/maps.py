"""Cuttings from a page's direction maps, and how alike they are when allowed to bend."""

import cv2
import numpy as np

from forensic.instances.upright import FINE, Upright
from recognition.arrays import Array

_BESIDE, _ABOVE = 1, 6  # The paper around a pattern that is compared too, in pixels.
_NARROWEST = 14
_REACH = 2  # How far a part of a letter may lie from its place, in cells.
_STRAIN = 0.007
_PATCH = 2.0  # The standard deviation of a patch's window, in cells.
_MOST_CELLS = 700
_POWER = 1.5  # Above 1, so that one part that is plainly different outweighs many slight ones.


def with_margin(boxes: Array, own: Array) -> Array:
    """Rows of x, y, width and height, with the margin of the box `own` scaled to each."""
    margins = boxes[:, 2:] / own[2:] * (max(_BESIDE, (_NARROWEST - own[2]) / 2), _ABOVE)
    return np.hstack([boxes[:, :2] - margins, boxes[:, 2:] + 2 * margins])


def cuttings(maps: Array, windows: Array, across: int, down: int) -> Array:
    """Windows of the maps, given in their cells, as float32 (windows, down, across, directions)."""
    cut = np.empty((len(windows), down, across, maps.shape[2]), np.float32)
    steps = windows[:, 2:] / (across, down)
    to_maps = np.zeros((len(windows), 2, 3))
    to_maps[:, [0, 1], [0, 1]], to_maps[:, :, 2] = steps, windows[:, :2] + steps / 2 - 0.5
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    for at, each in enumerate(to_maps):
        cut[at] = cv2.warpAffine(maps, each, (across, down), flags=flags)
    return cut


def elastic_likeness(own_page: Upright, own: Array, page: Upright, boxes: Array) -> Array:
    """From 1 for the same shape down to about 0, for the box `own` against each of `boxes`.

    The image distortion model, both ways: each patch takes its best match within a small reach.
    """
    window = with_margin(own[None], own)
    step = max(1.0, np.sqrt(window[0, 2:].prod() / FINE**2 / _MOST_CELLS))
    across, down = np.maximum(3, np.rint(window[0, 2:] / FINE / step)).astype(int)
    rows, columns = _patches(down), _patches(across)

    def padded(maps: Array, windows: Array) -> Array:
        """Axes: direction, down, across, box."""
        spare = windows[:, 2:] / (across, down) * _REACH
        wider = np.hstack([windows[:, :2] - spare, windows[:, 2:] + 2 * spare]) / FINE
        cut = cuttings(maps, wider, across + 2 * _REACH, down + 2 * _REACH)
        return cut.transpose(3, 1, 2, 0).copy()

    def pooled(values: Array) -> Array:
        return columns @ (rows @ values.reshape(down, -1)).reshape(len(rows), across, -1)

    def part(maps: Array, y: int, x: int) -> Array:
        return maps[..., y : y + down, x : x + across, :]

    first, second = padded(own_page.fine, window), padded(page.fine, with_margin(boxes, own))
    unmatched, whole = np.zeros((2, len(boxes)))
    for fixed, moving in ((first, second), (second, first)):
        still = part(fixed, _REACH, _REACH)
        energy, other = pooled((still**2).sum(axis=0)), (moving**2).sum(axis=0)
        least = np.full((len(rows), len(columns), len(boxes)), np.inf, np.float32)
        for y, x in np.ndindex(2 * _REACH + 1, 2 * _REACH + 1):
            products = np.einsum("dyxb,dyxb->yxb", still, part(moving, y, x))
            strain = _STRAIN * ((y - _REACH) ** 2 + (x - _REACH) ** 2)
            distance = (1 + strain) * energy + pooled(part(other, y, x) - 2 * products)
            np.minimum(least, distance, out=least)
        unmatched += (least.clip(0) ** _POWER).sum(axis=(0, 1))
        whole += (energy**_POWER).sum(axis=(0, 1))
    return 1 - (unmatched / (whole + 1e-6)) ** (1 / _POWER)


def _patches(cells: int) -> Array:
    """Gaussian windows along one side, a row each, at every second cell."""
    centres = np.linspace(0.5, cells - 1.5, max(2, cells // 2))
    return np.exp(-0.5 * ((np.arange(cells) - centres[:, None]) / _PATCH) ** 2).astype(np.float32)
