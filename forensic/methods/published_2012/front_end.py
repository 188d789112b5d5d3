"""The source's front end: a 400 dpi page under one global threshold, without specks."""

from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning.binarize import mean_deviation
from forensic.memoising import once_per_writing
from forensic.page import Writing
from recognition.arrays import Array

_MM_PER_PIXEL = 25.4 / 400
_MOST_PIXELS = 20e6  # More than an A4 sheet at 400 dpi.
_SPECK_PIXELS = 8  # Ours.


@once_per_writing
def as_scanned(writing: Writing) -> Writing:
    """The cleaned writing back at its true size, since the source does not normalise size.

    That is 400 dpi where the file states a resolution, and otherwise the file's own pixels.
    """
    scale = min(_true_scale(writing), float(np.sqrt(_MOST_PIXELS / writing.grey.size)))
    height, width = (max(1, round(side * scale)) for side in writing.grey.shape)
    interpolation = cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA
    grey = cv2.resize(writing.grey, (width, height), interpolation=interpolation)
    return replace(
        writing,
        grey=grey,
        # Ours: the threshold is one standard deviation below the mean.
        ink=_despeckled(mean_deviation(grey)),
        pen_width=writing.pen_width * scale,
        to_page=writing.to_page @ np.diag([1 / scale, 1 / scale, 1]),
        mm_per_pixel=writing.mm_per_pixel and writing.mm_per_pixel / scale,
    )


def grid_zones(picture: Array, rows: int, columns: int) -> list[Array]:
    """Equal rectangles of the picture. The source gives their number; the grid is ours."""
    bands = np.array_split(picture, rows)
    return [zone for band in bands for zone in np.array_split(band, columns, axis=1) if zone.size]


def _true_scale(writing: Writing) -> float:
    if writing.mm_per_pixel:
        return writing.mm_per_pixel / _MM_PER_PIXEL
    # The Jacobian of a homography, taken at the middle of the writing.
    height, width = writing.grey.shape
    depth = writing.to_page[2] @ (width / 2, height / 2, 1)
    return float(np.sqrt(abs(np.linalg.det(writing.to_page) / depth**3)))


def _despeckled(mask: Array) -> Array:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    kept = stats[:, cv2.CC_STAT_AREA] > _SPECK_PIXELS
    kept[0] = False
    return kept[labels]
