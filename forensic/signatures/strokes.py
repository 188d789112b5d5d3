"""A signature's strokes on a grey picture.

Every level is a share of the strokes' own darkness, so that a pale pen and a black one give one
mask. Edges are drawn at about half a stroke's depth, which keeps small loops and tapers open.
"""

import cv2
import numpy as np

from forensic.cleaning.paper import LEAST_DARKNESS, darkness_of, flatten, histogram, otsu_level
from recognition.arrays import Array

WORKING_PEN = 6.0  # Pixels. `stroke_mask` expects strokes about this wide.
_EDGE, _FAINTEST, _SURE = 0.55, 0.22, 0.45
_LEAST_DEVIATIONS = 5


def is_bilevel(grey: Array) -> bool:
    return np.count_nonzero(histogram(grey)) == 2


def pen_width(mask: Array) -> float:
    """In pixels: twice the mask's area over the length of its border."""
    steps = np.count_nonzero(mask[1:] != mask[:-1]) + np.count_nonzero(mask[:, 1:] != mask[:, :-1])
    return 2 * np.count_nonzero(mask) / max(1.0, steps * np.pi / 4)


def rough_pen_width(grey: Array) -> float | None:
    """The width of the marks on a picture, or None if it is bare paper."""
    darkness, split, noise = darkness_of(flatten(grey, max(31, min(grey.shape) // 6)))
    marks = darkness > max(split, _LEAST_DEVIATIONS * noise, LEAST_DARKNESS / 2)
    return pen_width(marks) if np.count_nonzero(darkness[marks] > LEAST_DARKNESS) > 20 else None


def stroke_mask(grey: Array) -> Array:
    """True on every mark of a dark-on-light picture, by hysteresis against local stroke depth."""
    darkness = 255 - flatten(grey, round(7 * WORKING_PEN)).astype(np.float32)
    darkness = cv2.GaussianBlur(darkness, (0, 0), WORKING_PEN / 5)
    paper, lighter = np.quantile(darkness[::3, ::3], [0.4, 0.1])
    darkness -= paper
    grain = _LEAST_DEVIATIONS * float(paper - lighter)
    dark = darkness[darkness > max(otsu_level(darkness.clip(0).astype(np.uint8)), grain)]
    if not len(dark):
        return np.zeros(grey.shape, bool)
    # Black print beside a pale pen must not set the level below which strokes are lost.
    depth = min(float(np.median(dark)), 90.0)
    peak = cv2.GaussianBlur(cv2.dilate(darkness, np.ones((7, 7), np.uint8)), (0, 0), 1.5)
    marks = (darkness > _EDGE * peak) & (darkness > max(_FAINTEST * depth, 0.6 * grain))
    count, labels = cv2.connectedComponents(marks.view(np.uint8))
    sure = np.bincount(labels[darkness > max(_SURE * depth, grain)], minlength=count) > 0
    return marks & sure[labels]


def without_specks(mask: Array) -> Array:
    """Without marks smaller than the pen's own dot, and small ones far from all the writing."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    areas, pen = stats[:, cv2.CC_STAT_AREA].copy(), pen_width(mask)
    areas[0] = 0
    large = areas > min(6 * pen**2, areas.max() / 2)
    small = (areas > 0.8 * pen**2) & ~large
    if small.any():
        away = cv2.distanceTransform((~large[labels]).view(np.uint8), cv2.DIST_L1, 3)
        reach = max(15 * pen, 1.0 * np.median(stats[large, cv2.CC_STAT_HEIGHT]))
        small &= np.bincount(labels[mask & (away < reach)], minlength=count) > 0
    return (large | small)[labels]
