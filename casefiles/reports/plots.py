"""The plots of a calibration's validation, and of a grouping's matrix."""

from collections.abc import Collection
from dataclasses import fields

import numpy as np

from casefiles.records import CalibrationRecord, Grouping
from casefiles.reports.phrases import ratio
from casefiles.store.serial import from_plain

_MOST_WITH_FIGURES, _MOST_TICKS = 14, 50


def tippett_plot(record: CalibrationRecord, reported: Collection[float] = ()) -> bytes:
    """The validation's Tippett plot as a PNG, with the `reported` log10 ratios marked."""
    from forensic.evidence.performance import Validation
    from forensic.evidence.plots import tippett_png

    shared = {each.name for each in fields(Validation)}
    plain = {name: value for name, value in record.validation.items() if name in shared}
    simulated = record.validation.get("simulations")
    names = ("Genuine", "Simulated") if simulated else ("Same writer", "Different writers")
    return tippett_png(from_plain(Validation, plain), reported, names)


def matrix_plot(grouping: Grouping) -> bytes:
    """Ratios if any pair has one, else scores. Pages are numbered as they were given, from 1."""
    from matplotlib.colors import LinearSegmentedColormap
    from matplotlib.patches import Rectangle

    from recognition.support.plots import house_figure, png_bytes

    order, weighed = list(grouping.order), bool(grouping.groups)
    values = np.array(grouping.log10_lrs if weighed else grouping.scores, float)[
        np.ix_(order, order)
    ]
    shades = ("#de6e0a", "#ffffff", "#145cbe") if weighed else ("#ffffff", "#1b1f24")
    colours = LinearSegmentedColormap.from_list("", shades).with_extremes(bad="#c9ced6")
    reach = max(1.0, np.nanmax(np.abs(values)))
    with house_figure(7.5, 6.3) as figure:
        axes = figure.subplots()
        limits = {"vmin": -reach, "vmax": reach} if weighed else {}
        shown = axes.imshow(values, colours, interpolation="nearest", **limits)
        label = "log10 likelihood ratio" if weighed else "score (not a weight of evidence)"
        figure.colorbar(shown, label=label, shrink=0.7)
        ticks = range(0, len(order), 1 + (len(order) - 1) // _MOST_TICKS)
        names = [str(order[at] + 1) for at in ticks]
        small = len(order) > 25
        axes.set_xticks(ticks, names, fontsize=6.5 if small else 10, rotation=90 * small)
        axes.set_yticks(ticks, names, fontsize=6.5 if small else 10)
        axes.grid(False)
        for group in grouping.groups:
            corner, side = min(map(order.index, group.pages)) - 0.5, len(group.pages)
            axes.add_patch(Rectangle((corner, corner), side, side, fill=False, linewidth=1.2))
        for row, column in (
            np.argwhere(np.isfinite(values)) if len(order) <= _MOST_WITH_FIGURES else ()
        ):
            value = values[row, column]
            text = f"{'1/' * int(value < -0.02)}{ratio(value)}" if weighed else f"{value:.2f}"
            dark = np.mean(shown.to_rgba(value)[:3]) < 0.5
            colour = "white" if dark else "black"
            axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=8.5)
        return png_bytes(figure)
