"""Whether writing is joined or in block capitals, from the boxes of its connected components."""

from collections.abc import Mapping, Sequence

import cv2
import numpy as np

from forensic.page import Writing

_LEAST_PIECES = 25
_ROWS = 480  # Some five lines, in standard pixels.
_LEAST_HEIGHT = 8  # In standard pixels; lower pieces are dots and bars.
_LETTER_SHAPE = 1.35  # Width over height, beyond which a piece is more than one letter.
_CAPITAL_HEIGHTS = 1.2  # Capitals lie within this factor of their median height.
# Pages of capitals measured 0.58 and up, and nearly all others under 0.45.
_IN_CAPITALS, _IN_SMALL_LETTERS, _JOINED = 0.55, 0.35, 0.3


def lettering(writing: Writing) -> dict[str, float]:
    """Shares of the strokes in pieces of several letters ("joined"), and in single letters of one
    height ("capitals"). Empty where there are too few pieces to tell.
    """
    # Every second pixel, thickened so that no stroke breaks: this runs for every enrolled page.
    small = cv2.dilate(writing.ink[:_ROWS].view(np.uint8), np.ones((2, 2), np.uint8))[::2, ::2]
    boxes = cv2.connectedComponentsWithStats(np.ascontiguousarray(small))[2][1:]
    width, height, area = boxes[boxes[:, 3] * 2 >= _LEAST_HEIGHT, 2:].T
    if len(area) < _LEAST_PIECES:
        return {}
    single = width <= _LETTER_SHAPE * height
    usual = np.median(height[single]) if single.any() else 1.0
    even = single & (np.abs(np.log(height / usual)) <= np.log(_CAPITAL_HEIGHTS))
    shares = {"joined": area[~single].sum(), "capitals": area[even].sum()}
    return {name: round(float(part / area.sum()), 3) for name, part in shares.items()}


def capitals_against_joined(
    questioned: Mapping[str, float], known: Sequence[Mapping[str, float]]
) -> bool:
    """Whether one side is plainly in capitals, and all of the other plainly joined."""

    def capitals(page: Mapping[str, float]) -> bool:
        return page.get("capitals", 0) >= _IN_CAPITALS

    def joined(page: Mapping[str, float]) -> bool:
        return page.get("joined", 0) >= _JOINED and page["capitals"] <= _IN_SMALL_LETTERS

    return (capitals(questioned) and all(map(joined, known))) or (
        joined(questioned) and all(map(capitals, known))
    )
