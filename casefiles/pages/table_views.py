"""Drawing a kept view of the light table, by the same arithmetic as the browser shows it."""

from collections.abc import Callable, Sequence

import numpy as np

from casefiles.pages.cuttings import drawn, placed_corners, placing
from casefiles.work_records import Cutting, TableView, Transparency
from recognition.arrays import Array

_LONGEST_SIDE = 2200
# The shares of red, green and blue in a grey. Those of "grey" are the luma of ITU-R BT.601.
_CHANNELS = {
    "grey": (0.299, 0.587, 0.114),
    "red": (1, 0, 0),
    "green": (0, 1, 0),
    "blue": (0, 0, 1),
}
# What black becomes.
_TINTS = {"none": (0, 0, 0), "red": (230, 30, 0), "blue": (0, 90, 255)}


def window_around(transparencies: Sequence[Transparency]) -> tuple[float, ...]:
    corners = np.vstack(
        [placed_corners(t.cutting, placing(t.cutting, t.scale, t.centre)) for t in transparencies]
    )
    return tuple(np.round([*corners.min(axis=0), *np.ptp(corners, axis=0)], 2).tolist())


def view_pictures(view: TableView, pixels_of: Callable[[Cutting], Array]) -> list[Array]:
    """An RGB picture for each window, all with one number of pixels to the table's unit."""
    longest = _LONGEST_SIDE if len(view.windows) == 1 else _LONGEST_SIDE * 0.7
    zoom = longest / max(side for window in view.windows for side in window[2:])
    groups = [view.transparencies] if view.overlaid else [(t,) for t in view.transparencies]
    pictures = []
    for (left, top, width, height), group in zip(view.windows, groups, strict=True):
        size = max(1, round(width * zoom)), max(1, round(height * zoom))
        to_picture = np.array([[zoom, 0, -zoom * left], [0, zoom, -zoom * top], [0, 0, 1]])
        table = np.full((*size[::-1], 3), 255, np.float32)
        for each in group:
            matrix = to_picture @ placing(each.cutting, each.scale, each.centre)
            corner = (each.cutting.region or (0, 0))[:2]
            picture, mask = drawn(pixels_of(each.cutting), corner, matrix, size)
            table[mask] += each.opacity * (adjusted(picture[mask], each) - table[mask])
        pictures.append(np.rint(table).astype(np.uint8))
    return pictures


def adjusted(rgb: Array, shown: Transparency) -> Array:
    """(count, 3) levels through the channel, the levels, the inversion and the tint, in turn."""
    levels = rgb.astype(np.float32)
    channel = "grey" if shown.channel == "colour" and shown.tint != "none" else shown.channel
    if channel in _CHANNELS:
        levels = levels @ np.array(_CHANNELS[channel], np.float32)[:, None]
    black, white = shown.levels
    light = ((levels - black) / (white - black)).clip(0, 1)
    light = 1 - light if shown.inverted else light
    dark = np.array(_TINTS[shown.tint], np.float32)
    return dark + (255 - dark) * light
