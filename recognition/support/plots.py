"""Plots in the one house style, drawn without a display. Import this only when plotting."""

import io
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from recognition.arrays import Array
from recognition.support.fonts import font_for

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
_MARKERS = "osD^vP*X<>h"
_STYLE = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#666666",
    "axes.grid": True,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlepad": 10,
    "axes.titlesize": 11,
    "font.size": 9.5,
    "grid.color": "#E5E5E5",
    "legend.frameon": False,
    "lines.markersize": 4,
    # Labels are users' text, in which a dollar sign is a dollar sign.
    "text.parse_math": False,
}

Interval = tuple[float, float]


@contextmanager
def house_figure(
    width: float = 7.5, height: float = 4.2, labels: Iterable[str] = ()
) -> Iterator[Figure]:
    """A figure to draw on and pass to `png_bytes` inside the block, with fonts for `labels`."""
    style = {**_STYLE, "font.family": _families(labels)}
    with matplotlib.rc_context({**matplotlib.rcParamsDefault, **style}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield Figure((width, height), dpi=150, layout="constrained")


def png_bytes(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", metadata={"Software": None})
    return picture.getvalue()


def line_plot(
    series: Mapping[str, tuple[Sequence[Any], Sequence[float]]],
    title: str,
    x_label: str,
    y_label: str,
    intervals: Mapping[str, Sequence[Interval]] | None = None,
) -> bytes:
    """A PNG with a line for each named (xs, ys). The ys are fractions, shown as percentages."""
    with house_figure(labels=series) as figure:
        axes = figure.add_subplot(title=title, xlabel=x_label, ylabel=y_label)
        for number, (name, (xs, ys)) in enumerate(series.items()):
            marker = _MARKERS[number % len(_MARKERS)] if len(xs) <= 30 else ""
            dashes = "--" if number >= len(COLOURS) else "-"
            (line,) = axes.plot(xs, ys, dashes, marker=marker, label=name, clip_on=False)
            if intervals and name in intervals:
                low, high = np.transpose(intervals[name])
                axes.fill_between(xs, low, high, color=line.get_color(), alpha=0.13, linewidth=0)
        if all(isinstance(x, int) for xs, _ in series.values() for x in xs):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5], min_n_ticks=1))
        axes.set_ylim(0, 1)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        if len(series) > 1:
            figure.legend(loc="outside right upper")
        return png_bytes(figure)


def bar_plot(
    labels: Sequence[str],
    series: Mapping[str, Sequence[float]],
    title: str,
    value_label: str,
    intervals: Mapping[str, Sequence[Interval]] | None = None,
) -> bytes:
    """A PNG of level bars: for each label, one bar of each series."""
    height = 1.3 + len(labels) * (0.12 + 0.19 * len(series))
    with house_figure(height=height, labels=[*labels, *series]) as figure:
        axes = figure.add_subplot(title=title, xlabel=value_label)
        thickness = 0.75 / len(series)
        for number, (name, values) in enumerate(series.items()):
            places = np.arange(len(labels)) + (number - (len(series) - 1) / 2) * thickness
            axes.barh(places, values, thickness, label=name)
            ends = list(values)
            if intervals and name in intervals:
                low, ends = np.transpose(intervals[name])
                axes.hlines(places, low, ends, color="#222222", linewidth=1)
            for place, value, end in zip(places, values, ends, strict=True):
                if not np.isfinite(value):
                    continue
                text = f"{value:.1%}"
                axes.annotate(text, (end, place), (4, 0), "data", "offset points", va="center")
        axes.set_yticks(range(len(labels)), labels)
        axes.set_ylim(len(labels) - 0.5, -0.5)
        axes.grid(False, axis="y")
        axes.set_xlim(0, 1.1)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        if len(series) > 1:
            figure.legend(loc="outside right upper")
        return png_bytes(figure)


def confusion_plot(matrix: Array, labels: Sequence[str], title: str) -> bytes:
    """A PNG of a confusion matrix, each row shaded by its shares."""
    side = min(16.0, 3.5 + 0.17 * len(labels))
    with house_figure(side, side, labels) as figure:
        axes = figure.add_subplot(title=title, xlabel="Answer", ylabel="Truth")
        shares = matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1)
        axes.imshow(np.sqrt(shares), cmap="Blues", vmin=0, vmax=1)
        axes.set_xticks(range(len(labels)), labels, rotation=90 * (max(map(len, labels)) > 1))
        axes.set_yticks(range(len(labels)), labels)
        axes.grid(False)
        if len(labels) <= 50:
            for row, column in np.argwhere(matrix):
                colour = "white" if shares[row, column] > 0.4 else "black"
                count = matrix[row, column]
                axes.text(column, row, count, color=colour, size=6, ha="center", va="center")
        return png_bytes(figure)


def _families(labels: Iterable[str]) -> list[str]:
    families = ["DejaVu Sans"]
    characters = sorted({char for label in labels for char in label if char > "\u052f"})
    for font in dict.fromkeys(filter(None, map(font_for, characters))):
        with suppress(OSError, RuntimeError):
            font_manager.fontManager.addfont(font.path)
            families.append(font_manager.FontProperties(fname=font.path).get_name())
    return families
