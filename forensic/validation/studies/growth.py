"""Studies of the rate as the number of enrolled writers grows."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
from scipy import stats

from forensic.validation.studies.study import Findings, Row, intervals_of, name_of, setting_of
from forensic.validation.trials import Collection, Trial
from recognition.support.plots import line_plot

_PUBLISHED_COUNTS = (10, 25, 50, 75, 100, 150, 200, 250, 280)
_LARGER_COUNTS = (500, 1000, 2500, 5000)
_LEAST_POINTS = 4
# The source asks for a high rate and a low variation, and gives no figures.
_DECISIVE_RATE, _DECISIVE_VARIATION = 0.75, 0.15


def regression(counts: Sequence[int], rates: Sequence[float]) -> dict[str, float | None]:
    """The least-squares line of rate on count, with its analysis of variance.

    What the points cannot determine is None: F needs three points that are not all on the line.
    """
    x, y = np.array(counts, float), np.array(rates)
    line = stats.linregress(x, y) if np.ptp(x) else None
    total = float(y.var() * len(y))
    explained = float(line.slope**2 * x.var() * len(x)) if line else 0.0
    residual, freedom = max(0.0, total - explained), max(0, len(x) - 2)
    ratio = explained / (residual / freedom) if freedom and residual > 1e-15 else None
    return {
        "slope": float(line.slope) if line else None,
        "intercept": float(line.intercept) if line else None,
        "r_squared": explained / total if total > 1e-15 else None,
        "ss_regression": explained,
        "ss_residual": residual,
        "df_residual": freedom,
        "f": ratio,
        "p": float(line.pvalue) if line and ratio is not None else None,
    }


def variation(rates: Sequence[float]) -> float | None:
    """The coefficient of variation: the sample's standard deviation over its mean."""
    return float(stats.variation(rates, ddof=1)) if len(rates) > 1 and any(rates) else None


def writer_counts(writers: int) -> list[int]:
    """The published counts that the collection reaches, and its own; more if those are few."""
    counts = {count for count in (*_PUBLISHED_COUNTS, *_LARGER_COUNTS) if count < writers}
    if len(counts) + 1 < _LEAST_POINTS:
        counts |= {count for count in (2, 3, 5) if count < writers}
    return sorted({*counts, writers})


def by_writers(collection: Collection, trials: list[Trial]) -> Findings:
    rows = _curve(collection, trials[0])
    plot = _plot("Rate by number of writers", collection, trials, [rows], banded=True)
    return Findings(rows, plot, [_regression(rows)])


def by_redundancy(collection: Collection, trials: list[Trial]) -> Findings:
    curves = [_curve(collection, trial) for trial in trials]
    summary = [
        {**trial.labels, "mean_top1": _mean(curve), **_regression(curve)}
        for trial, curve in zip(trials, curves, strict=True)
    ]
    plot = _plot("Ways to drop redundant characters", collection, trials, curves)
    return Findings([row for curve in curves for row in curve], plot, summary)


def consistency(collection: Collection, trials: list[Trial]) -> Findings:
    curves = [_curve(collection, trial) for trial in trials]
    summary = []
    for trial, curve in zip(trials, curves, strict=True):
        rate, spread = _mean(curve), variation(_rates(curve))
        decisive = rate >= _DECISIVE_RATE and spread is not None and spread <= _DECISIVE_VARIATION
        summary.append(
            {**trial.labels, "mean_top1": rate, "variation": spread, "decisive": decisive}
        )
    plot = _plot("Consistency of each feature", collection, trials, curves)
    return Findings([row for curve in curves for row in curve], plot, summary)


def _curve(collection: Collection, trial: Trial) -> list[Row]:
    return [
        {**trial.labels, **asdict(collection.run_among(trial, count).figures)}
        for count in writer_counts(len(collection.writers))
    ]


def _rates(curve: list[Row]) -> list[float]:
    return [row["top1"] for row in curve]


def _mean(curve: list[Row]) -> float:
    return float(np.mean(_rates(curve)))


def _regression(curve: list[Row]) -> Row:
    return regression([row["writers"] for row in curve], _rates(curve))


def _plot(
    title: str,
    collection: Collection,
    trials: list[Trial],
    curves: list[list[Row]],
    banded: bool = False,
) -> bytes:
    named = {name_of(trial.labels): curve for trial, curve in zip(trials, curves, strict=True)}
    return line_plot(
        {name: ([row["writers"] for row in rows], _rates(rows)) for name, rows in named.items()},
        f"{title}\n{setting_of(collection, trials[0].method)}",
        "Writers enrolled",
        "True writer ranked first" + (", with 95% interval" if banded else ""),
        {name: intervals_of(rows) for name, rows in named.items()} if banded else None,
    )
