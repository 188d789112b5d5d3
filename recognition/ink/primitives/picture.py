"""A sheet that shows where symbols were cut."""

import math
from collections.abc import Sequence
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from recognition.ink.primitives.alphabet import FALLING, LEVEL, RISING, arrows
from recognition.ink.primitives.segmenters import Segmentation
from recognition.support.plots import COLOURS, house_figure, png_bytes

MOST_PANELS = 64
_KINDS = {
    RISING: ("rising", COLOURS[0]),
    FALLING: ("falling", COLOURS[1]),
    LEVEL: ("level", COLOURS[2]),
}
_CUT = {"marker": "o", "color": "black", "markerfacecolor": "white", "linestyle": ""}
_START = {"marker": "s", "color": "black", "linestyle": ""}


def cuts_picture(segmentations: Sequence[Segmentation]) -> bytes:
    """A PNG of the first 64 samples."""
    shown = segmentations[:MOST_PANELS]
    columns = math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)
    width, height = max(5.0, 1.7 * columns), max(3.0, 1.6 * rows) + 0.4
    with house_figure(width, height, [each.label or "" for each in shown]) as figure:
        for number, segmentation in enumerate(shown, 1):
            _draw(figure.add_subplot(rows, columns, number), number, segmentation)
        keys = [Line2D([], [], color=colour, label=name) for name, colour in _KINDS.values()]
        keys += [Line2D([], [], label="start", **_START), Line2D([], [], label="cut", **_CUT)]
        figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
        return png_bytes(figure)


def _draw(axes: Axes, number: int, segmentation: Segmentation) -> None:
    x, y = (segmentation.trace.on_page * (1, -1)).T
    cuts = list(segmentation.cuts)
    for (start, end), direction in zip(pairwise(cuts), segmentation.directions, strict=True):
        axes.plot(x[start : end + 1], y[start : end + 1], color=_KINDS[direction][1], linewidth=2)
    axes.plot(x[cuts[1:-1]], y[cuts[1:-1]], **_CUT)
    axes.plot(x[0], y[0], **_START)
    title = f"{number}  {(segmentation.label or '')[:12]}  {arrows(segmentation.directions)[:12]}"
    if segmentation.correct is False:
        title += f"\npublished: {arrows(segmentation.reference or '')}"
    axes.set_title(title, size=8.5, loc="center")
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
