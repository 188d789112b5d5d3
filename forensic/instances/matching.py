"""Spotting: a sliding window and whole characters propose places; elastic matching orders them."""

import cv2
import numpy as np

from forensic.instances.maps import cuttings, elastic_likeness, with_margin
from forensic.instances.pattern import Pattern
from forensic.instances.upright import COARSE, FINE, Upright
from forensic.page import Region
from recognition.arrays import Array
from recognition.distances import unit_rows

# Another instance's width and height against the pattern's.
_SIZES = [(1, 1), (0.8, 0.82), (1.25, 1.22), (0.78, 1), (1.28, 1), (0.62, 0.75), (1.55, 1.3)]
_SPARE = 15
_MEAN = 0.6  # The share of a template's mean that is taken off, so that dense strokes do not win.
# What likeness loses by lying higher or lower in the line, by cutting through a character where
# the pattern is a whole one, and by differing in size.
_ZONE_COST, _WHOLE_COST, _SIZE_COST = 0.14, 0.15, 0.1


def matches(pattern: Pattern, page: Upright, count: int) -> tuple[list[Region], Array]:
    """Up to `count` boxes that hardly overlap, best first, and their likeness from 0 to 1."""
    own = np.array(pattern.box, float)
    proposed = (way(pattern.page, own, page, count + _SPARE) for way in (_windows, _pieces))
    boxes = np.vstack(list(proposed))
    if not len(boxes):
        return [], np.empty(0)
    scores = likeness(pattern.page, own, page, boxes)
    best = _apart(boxes, scores, count)
    return [Region(*box) for box in np.rint(boxes[best]).astype(int).tolist()], scores[best].clip(0)


def likeness(own_page: Upright, own: Array, page: Upright, boxes: Array) -> Array:
    """At most 1, for the box `own` against each of `boxes`: rows of x, y, width and height."""
    scores = elastic_likeness(own_page, own, page, boxes)
    scores -= _ZONE_COST * np.abs(zone(page, boxes) - zone(own_page, own[None])).clip(max=1)
    scores -= _WHOLE_COST * _wholeness(own_page, own[None]) * (1 - _wholeness(page, boxes))
    return scores - _SIZE_COST * (np.log(boxes[:, 2:] / own[2:]) ** 2).sum(axis=1)


def _windows(own_page: Upright, own: Array, page: Upright, count: int) -> Array:
    """Boxes as rows of x, y, width and height, by normalised correlation at several sizes."""
    window = with_margin(own[None], own)[0]
    rim = np.ceil(window[2:] / COARSE / 3).astype(int)
    maps = cv2.copyMakeBorder(page.coarse, rim[1], rim[1], rim[0], rim[0], cv2.BORDER_CONSTANT)
    energy = np.einsum("yxc,yxc->yx", maps, maps)
    found = [np.empty((0, 5))]
    for size in np.array(_SIZES):
        across, down = cells = np.maximum(2, np.rint(window[2:] * size / COARSE)).astype(int)
        if down > len(maps) or across > maps.shape[1]:
            continue
        template = cuttings(own_page.coarse, window[None] / COARSE, across, down)[0]
        template -= _MEAN * template.mean(axis=(0, 1))
        products = cv2.matchTemplate(maps, template, cv2.TM_CCORR)
        sums = cv2.boxFilter(energy, -1, (across, down), anchor=(0, 0), normalize=False)
        own_energy = float((template**2).sum()) + 1e-6
        sums = np.maximum(sums[: len(products), : products.shape[1]], 0.3 * own_energy)
        scores = products / np.sqrt(sums * own_energy) - _SIZE_COST / 2 * np.abs(np.log(size)).sum()
        y, x = np.nonzero((scores >= cv2.dilate(scores, None)) & (scores > 0.25))
        best = np.argsort(-scores[y, x], kind="stable")[: 2 * count]
        y, x = y[best], x[best]
        extent = np.tile(own[2:] * cells * COARSE / window[2:], (len(x), 1))
        middles = (np.column_stack([x, y]) - rim + cells / 2) * COARSE
        found.append(np.column_stack([middles - extent / 2, extent, scores[y, x]]))
    rows = np.concatenate(found)
    return rows[_apart(rows[:, :4], rows[:, 4], 2 * count, each=3), :4]


def _pieces(own_page: Upright, own: Array, page: Upright, count: int) -> Array:
    """The characters and words that are most like the pattern when stretched to its size."""
    boxes = page.pieces[(np.abs(np.log(page.pieces[:, 2:] / own[2:])) < 0.65).all(axis=1)]
    if len(boxes) <= count:
        return boxes
    cells = np.clip(np.rint(own[2:] / 3), 4, 40).astype(int)
    wanted = cuttings(own_page.fine, own[None] / FINE, *cells).ravel()
    cut = cuttings(page.fine, boxes / FINE, *cells).reshape(len(boxes), -1)
    return boxes[np.argsort(-(unit_rows(cut) @ wanted), kind="stable")[:count]]


def zone(page: Upright, boxes: Array) -> Array:
    """How far each box's middle lies below that of its line, in letter bodies."""
    middles = (boxes[:, :2] + boxes[:, 2:] / 2) // COARSE
    x, y = middles.clip(0, np.array(page.zones.shape[::-1]) - 1).astype(int).T
    return page.zones[y, x]


def _wholeness(page: Upright, boxes: Array) -> Array:
    """1 for a box that holds just one character or word, down to 0 for one that cuts through."""
    first, second = boxes[:, None], page.pieces
    low = np.maximum(first[..., :2], second[:, :2])
    high = np.minimum(first[..., :2] + first[..., 2:], second[:, :2] + second[:, 2:])
    shared = (high - low).clip(0).prod(axis=2)
    union = first[..., 2:].prod(axis=2) + second[:, 2:].prod(axis=1) - shared
    return np.interp((shared / union).max(axis=1, initial=0), (0.45, 0.8), (0, 1))


def _apart(boxes: Array, scores: Array, count: int, each: int = 1) -> list[int]:
    """Non-maximum suppression: the best boxes, with up to `each` at one place."""
    low, high, areas = boxes[:, :2], boxes[:, :2] + boxes[:, 2:], boxes[:, 2] * boxes[:, 3]
    crowding, kept = np.zeros(len(boxes), int), []
    for at in np.argsort(-scores, kind="stable").tolist():
        if crowding[at] < each:
            kept.append(at)
            if len(kept) == count:
                break
            shared = (np.minimum(high, high[at]) - np.maximum(low, low[at])).clip(0).prod(axis=1)
            crowding += shared > 0.3 * np.minimum(areas, areas[at])
    return kept
