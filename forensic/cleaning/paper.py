"""The paper under the ink: which of the two is lighter, and taking its shading or pattern away."""

import cv2
import numpy as np

from recognition.arrays import Array

# Grey levels below the paper that the faintest ink reaches.
LEAST_DARKNESS = 16
_CELLS_IN_WINDOW = 6
_LEAST_SHEET = 0.06  # Its share of the picture.

_CELL = 24
_COVERED = 0.85  # Of the cells. Writing leaves more of them blank, between its lines and words.
_ABOVE_GROUND, _PEN = 1.2, 1.7  # Times the pattern's level.
_LEAST_WRITTEN = 0.02  # Of the cells.
_LONG, _IN_LONG_LINES = 0.25, 0.6


def flatten(grey: Array, window: int) -> Array:
    """The page divided by an estimate of its paper, which comes out white.

    Dark areas wider than `window` pixels count as paper, so five pen widths or more suit it.
    """
    paper = _paper(grey, window)
    # Dividing by a black desk would turn its noise into ink.
    floor = max(64, int(paper[::8, ::8].max()) // 5)
    darkness = cv2.divide(cv2.subtract(paper, grey), np.maximum(paper, floor), scale=255)
    return np.subtract(255, darkness, out=darkness)


def is_light_on_dark(grey: Array) -> bool:
    """Whether the page's thin marks are lighter than what surrounds them."""
    stride = max(1, round((grey.size / 150_000) ** 0.5))
    sample = np.ascontiguousarray(grey[::stride, ::stride])
    # A median keeps the edges of shadows and of the sheet, so they count for neither side.
    around = cv2.medianBlur(sample, 21)
    lighter, darker = cv2.subtract(sample, around), cv2.subtract(around, sample)
    return cv2.norm(lighter) > 1.2 * cv2.norm(darker) and not _has_written_sheet(
        around, darker, lighter
    )


def _has_written_sheet(around: Array, darker: Array, lighter: Array) -> bool:
    """A light area with dark marks well inside it, as on a phone's dark screen with white text."""
    light = (around > max(110, otsu_level(around))).view(np.uint8)
    if not _LEAST_SHEET < light.mean() < 0.9 or np.median(around[light == 0]) > 100:
        return False
    inside = cv2.erode(light, np.ones((9, 9), np.uint8)).view(bool)
    dark, pale = (int(np.count_nonzero(marks[inside] > 25)) for marks in (darker, lighter))
    return bool(dark > max(3 * pale, 0.002 * int(inside.sum()), 30))


def darkness_of(flat: Array) -> tuple[Array, float, float]:
    """Grey levels below the paper, Otsu's split of them, and the paper's standard deviation."""
    rows = np.s_[:: 1 + flat.size // 300_000]  # Enough of a large page to count its greys.
    paper = int(np.searchsorted(histogram(flat[rows]).cumsum(), 0.6 * flat[rows].size))
    darkness = np.subtract(paper, cv2.threshold(flat, paper, 0, cv2.THRESH_TRUNC)[1])
    split = otsu_level(darkness)
    below = histogram(darkness[rows]).cumsum()

    def spread(pixels: float) -> float:
        middle, upper = np.interp([0.5 * pixels, 0.84 * pixels], below, np.arange(256))
        return float(upper - middle)

    noise = spread(below[int(split)])
    # On a blank or nearly blank page the split falls inside the noise, which is then all of it.
    if split < LEAST_DARKNESS / 2 or (split < 2.5 * noise and _is_speckle(darkness[::4] > split)):
        noise = spread(below[-1])
    if split == 0 and noise > 127 and not _is_speckle(darkness[::4] > 0):
        noise = 0.0  # Black on white with no greys, and so much black that it passed for noise.
    return darkness, split, noise


def histogram(levels: Array) -> Array:
    return cv2.calcHist([levels], [0], None, [256], [0, 256]).ravel().astype(np.float64)


def otsu_level(levels: Array) -> float:
    return float(cv2.threshold(levels, 0, 255, cv2.THRESH_OTSU)[0])


def _is_speckle(marks: Array) -> bool:
    """Whether a marked pixel's neighbour is marked little more often than chance would have it."""
    count = max(1, int(np.count_nonzero(marks)))
    paired = np.count_nonzero(marks[:, 1:] & marks[:, :-1])
    return bool(paired / count - count / marks.size < 0.15)


def _paper(grey: Array, window: int) -> Array:
    """A closing of the reduced page. Reducing averages the noise, which a closing would follow."""
    cell = max(2, window // _CELLS_IN_WINDOW)
    height, width = grey.shape
    padded = cv2.copyMakeBorder(grey, 0, -height % cell, 0, -width % cell, cv2.BORDER_REPLICATE)
    small = cv2.resize(padded, None, fx=1 / cell, fy=1 / cell, interpolation=cv2.INTER_AREA)
    side = max(3, round(window / cell)) | 1
    # Without the margin, a shadow that reaches the border would be closed like a stroke.
    small = cv2.copyMakeBorder(small, side, side, side, side, cv2.BORDER_REPLICATE)
    small = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    # A step takes its darker side, or the edge of a shadow would be left as a line.
    darker = cv2.erode(small, np.ones((3, 3), np.uint8))
    cv2.copyTo(darker, (small - darker > 8).view(np.uint8), small)
    return cv2.resize(small[side:-side, side:-side], padded.shape[::-1])[:height, :width]


def above_pale_ground(darkness: Array, unruled: Array, faintest: float) -> Array | None:
    """The darkness without a security pattern that covers the sheet and is paler than the pen.

    It is known by its level alone. None if there is no such pattern; ruling is not one.
    """
    if min(darkness.shape) < 4 * _CELL or np.mean(_peaks(unruled) > faintest) < _COVERED:
        return None
    peaks = _peaks(darkness)
    level = float(np.quantile(peaks, 0.2))
    if np.mean(peaks > _PEN * level) < _LEAST_WRITTEN:
        return None
    # Pale writing beside dark print has a level too, but comes in words and not in long lines.
    marked = darkness > np.clip(faintest, level / 4, level / 2)
    boxes = cv2.connectedComponentsWithStats(marked.view(np.uint8))[2][1:]
    long = (boxes[:, 2:4] > _LONG * np.array(darkness.shape[::-1])).any(axis=1)
    if boxes[long, 4].sum() < _IN_LONG_LINES * boxes[:, 4].sum():
        return None
    darkest = np.quantile(peaks[peaks < 1.3 * level], 0.9)
    return darkness * cv2.dilate((darkness > _ABOVE_GROUND * darkest).view(np.uint8), None)


def _peaks(darkness: Array) -> Array:
    """The greatest darkness in each whole cell."""
    rows, columns = (side // _CELL for side in darkness.shape)
    bands = darkness[: rows * _CELL, : columns * _CELL].reshape(rows, _CELL, -1).max(axis=1)
    return bands.reshape(rows, columns, _CELL).max(axis=2)
