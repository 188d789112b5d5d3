"""Plots of a signature against its specimens, as PNGs."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from forensic.signatures.signature import Trace
from forensic.signatures.specimens import JUST_OUTSIDE, Specimens
from forensic.signatures.tablet import rate_of_change
from forensic.signatures.writing import SignatureWriting
from recognition.arrays import Array
from recognition.support.plots import COLOURS, house_figure, png_bytes

_SPECIMEN, _QUESTIONED = COLOURS[:2]


def range_png(specimens: Specimens, score: float) -> bytes:
    """The questioned signature's score beside each specimen's against the other specimens."""
    scores = specimens.own_scores
    with house_figure(height=1.7) as figure:
        axes = figure.add_subplot(
            xlabel="Score: further left is less like the specimens", yticks=[]
        )
        if specimens.range:
            low, high = specimens.range
            axes.axvspan(low, high, color=_SPECIMEN, alpha=0.18, label="Range of the specimens")
            axes.axvspan(low - JUST_OUTSIDE, low, color="0.5", alpha=0.13, label="Just outside")
        # At different heights, or two with one score would show as one.
        axes.plot(
            scores,
            np.linspace(0.7, -0.7, len(scores)),
            "o",
            color=_SPECIMEN,
            ms=7,
            label="A specimen",
        )
        axes.plot([score], [0], "D", color=_QUESTIONED, ms=9, label="Questioned")
        axes.set_xlim(min(score, *scores, -0.7) - 0.1, max(score, *scores, 0.2) + 0.1)
        axes.set_ylim(-1, 1)
        axes.spines["left"].set_visible(False)
        figure.legend(loc="outside upper center", ncols=4)
        return png_bytes(figure)


def along_path_png(questioned: SignatureWriting, nearest: SignatureWriting) -> bytes:
    """Speed and pressure as colour on each path, on scales that the two share."""
    writings = {"Questioned": questioned, "Nearest specimen": nearest}
    series = _series(list(writings.values()))
    shape = max(each.grey.shape[0] / each.grey.shape[1] for each in writings.values())
    with house_figure(height=len(series) * (0.5 + 3.2 * min(shape, 0.7))) as figure:
        grid = figure.subplots(len(series), 2, squeeze=False)
        for row, (label, values) in zip(grid, series.items(), strict=True):
            scale = Normalize(0, max(np.quantile(np.concatenate(values), 0.98), 1e-9))
            for axes, (name, writing), each in zip(row, writings.items(), values, strict=True):
                drawn = _coloured_path(axes, writing, each, scale)
                axes.set_title(f"{name}: {label.partition(',')[0].lower()}", size=9.5)
            figure.colorbar(drawn, ax=list(row), label=label.replace(", ", ",\n"), shrink=0.85)
        return png_bytes(figure)


def over_time_png(questioned: SignatureWriting, specimens: Sequence[SignatureWriting]) -> bytes:
    """Speed and pressure against time. A gap in a line is a pen lift."""
    writings = [*specimens, questioned]
    series = _series(writings)
    with house_figure(height=0.7 + 1.6 * len(series)) as figure:
        column = figure.subplots(len(series), 1, sharex=True, squeeze=False)[:, 0]
        for axes, (label, values) in zip(column, series.items(), strict=True):
            lines = []
            for writing, each in zip(writings, values, strict=True):
                trace, asked = _trace(writing), writing is questioned
                lifts = np.flatnonzero(trace.starts)
                broken = (np.insert(v, lifts, np.nan) for v in (trace.seconds, each))
                style = (_QUESTIONED, 1.6, 1.0) if asked else (_SPECIMEN, 0.8, 0.5)
                lines += axes.plot(*broken, color=style[0], linewidth=style[1], alpha=style[2])
            axes.set(ylabel=label.replace(", ", ",\n"), ylim=(0, None), xlim=(0, None))
        timed = all(_trace(each).timed for each in writings)
        column[-1].set_xlabel("Seconds" if timed else "Points recorded, in hundreds")
        figure.legend(
            [lines[-1], lines[0]], ["Questioned", "Specimens"], loc="outside upper center", ncols=2
        )
        return png_bytes(figure)


def _trace(writing: SignatureWriting) -> Trace:
    return cast(Trace, writing.signature.form)


def _series(writings: Sequence[SignatureWriting]) -> dict[str, list[Array]]:
    """By the label of its axis, each measure that all the signatures have, at each point."""
    traces = [_trace(each) for each in writings]
    in_mm = all(each.mm_per_pixel for each in writings)
    speeds = []
    for writing, trace in zip(writings, traces, strict=True):
        unit = writing.placement.unit * (
            (writing.mm_per_pixel or 0) if in_mm else writing.pixel_size
        )
        steps = np.diff(trace.seconds)[~trace.starts[1:]]
        period = np.median(steps) if len(steps) else 1
        speeds.append(np.abs(rate_of_change(trace.points, trace.starts)) * unit / period)
    if in_mm and all(each.timed for each in traces):
        series = {"Speed, mm a second": speeds}
    else:
        usual = np.median(np.concatenate(speeds))
        series = {"Speed, median as 1": [each / max(usual, 1e-9) for each in speeds]}
    pressures = [each.pressure for each in traces if each.pressure is not None]
    if len(pressures) == len(traces):
        fulls = [each.full_pressure for each in traces]
        if all(fulls):
            series["Pressure, % of full"] = [
                100 * p / f for p, f in zip(pressures, fulls, strict=True)
            ]
        else:
            series["Pressure, device's units"] = pressures
    return series


def _coloured_path(axes: Any, writing: SignatureWriting, values: Array, scale: Normalize) -> Any:
    trace = _trace(writing)
    points = writing.placement(trace.points)
    plane, down = np.column_stack([points.real, points.imag]), ~trace.starts[1:]
    segments = np.stack([plane[:-1], plane[1:]], axis=1)[down]
    lines = LineCollection(
        list(segments), cmap="viridis", norm=scale, linewidth=2.2, capstyle="round"
    )
    lines.set_array(values[1:][down])
    axes.add_collection(lines)
    for path in writing.air:
        axes.plot(*path.T, ":", color="0.55", linewidth=0.8)
    axes.plot(*plane[0], "o", color="black", markerfacecolor="none", markersize=8)
    axes.set_aspect("equal", anchor="N")  # Keeps the titles of a row level.
    axes.invert_yaxis()
    axes.axis("off")
    return lines
