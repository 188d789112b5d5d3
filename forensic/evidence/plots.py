"""The Tippett plot of a validation."""

from collections.abc import Collection

import numpy as np
from matplotlib.ticker import FuncFormatter, MultipleLocator, PercentFormatter

from forensic.evidence.performance import Validation
from recognition.support.plots import house_figure, png_bytes


def tippett_png(
    validation: Validation,
    reported: Collection[float] = (),
    names: tuple[str, str] = ("Same writer", "Different writers"),
) -> bytes:
    """For each ratio, the share of same-writer and of different-writer pairs that reach it.

    The `reported` log10 ratios are marked, so that a reader can see the rates at each.
    """
    seen = (*validation.same_log10, *validation.different_log10, *reported)
    reach = max(validation.limit_log10, *map(abs, seen)) + 0.2
    curves = {
        f"{names[0]} ({validation.same_pairs:,} pairs)": validation.same_log10,
        f"{names[1]} ({validation.different_pairs:,} pairs)": validation.different_log10,
    }
    with house_figure(height=3.6) as figure:
        axes = figure.add_subplot(xlabel="Likelihood ratio", ylabel="Pairs with a higher ratio")
        for (name, values), dashes in zip(curves.items(), ("-", "--"), strict=True):
            above = np.linspace(1, 0, len(values))
            axes.plot([-reach, *values, reach], [1, *above, 0], dashes, label=name, clip_on=False)
        axes.axvline(0, color="0.5", linewidth=0.8)
        if reported:
            marks = sorted(set(reported))
            style = {"color": "black", "markersize": 7, "clip_on": False, "zorder": 5}
            axes.vlines(marks, 0, 1, "black", ":", linewidth=0.8)
            axes.plot(marks, np.zeros(len(marks)), "^", label="In this report", **style)
        axes.set(xlim=(-reach, reach), ylim=(0, 1))
        axes.xaxis.set_major_locator(MultipleLocator(1))
        axes.xaxis.set_major_formatter(FuncFormatter(_ratio))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        figure.legend(loc="outside upper center", ncols=3)
        return png_bytes(figure)


def _ratio(log10_lr: float, place: int) -> str:
    return f"{'1/' if log10_lr < 0 else ''}{10 ** abs(log10_lr):,.0f}"
