"""Studies that set trials side by side, with all the writers enrolled."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from forensic.validation.collection import Collection
from forensic.validation.studies.study import Findings, Row, intervals_of, name_of, setting_of
from forensic.validation.trials import Trial
from recognition.support.plots import bar_plot, line_plot

RATE = "True writer ranked first, with 95% interval"
_LONGEST_CURVE = 50


def compared(title: str, collection: Collection, trials: list[Trial]) -> Findings:
    """A bar for each trial; with two labels, the second one's values are the colours."""
    rows = [_row(collection, trial) for trial in trials]
    across, *others = trials[0].labels
    labels = list(dict.fromkeys(row[across] for row in rows))
    series: dict[str, dict[str, Row]] = {}
    for row in rows:
        series.setdefault(name_of({key: row[key] for key in others}), {})[row[across]] = row
    blank = dict.fromkeys(("top1", "top1_low", "top1_high"), np.nan)
    filled = {name: [found.get(label, blank) for label in labels] for name, found in series.items()}
    same = len({(trial.method.name, trial.method.classifier) for trial in trials}) == 1
    setting = setting_of(collection, trials[0].method if same else None)
    plot = bar_plot(
        [str(label).replace("_", " ") for label in labels],
        {name: [row["top1"] for row in each] for name, each in filled.items()},
        f"{title.format(method=trials[0].method.name)}\n{setting}",
        RATE,
        {name: intervals_of(each) for name, each in filled.items()},
    )
    return Findings(rows, plot)


def decisions(collection: Collection, trials: list[Trial]) -> Findings:
    rows = [_row(collection, trial) for trial in trials]
    rates = ("sensitivity", "specificity", "precision", "f_measure")
    plot = bar_plot(
        [row["classifier"] for row in rows],
        {rate.replace("f_", "F-"): [row[rate] for row in rows] for rate in rates},
        f"Decisions of {trials[0].method.name}, by classifier\n{setting_of(collection)}",
        "Each writer against the rest, averaged over writers",
    )
    return Findings(rows, plot)


def match_curve(collection: Collection, trials: list[Trial]) -> Findings:
    outcome = collection.run(trials[0])
    rows = [
        dict(zip(("rank", "rate", "low", "high"), (rank, *outcome.within(rank)), strict=True))
        for rank in range(1, outcome.writers + 1)
    ]
    shown: Sequence[Row] = rows[:_LONGEST_CURVE]
    plot = line_plot(
        {"": ([row["rank"] for row in shown], [row["rate"] for row in shown])},
        f"Cumulative match characteristic\n{setting_of(collection, trials[0].method)}",
        "Rank",
        "True writer within this rank, with 95% interval",
        {"": [(row["low"], row["high"]) for row in shown]},
    )
    return Findings(rows, plot)


def _row(collection: Collection, trial: Trial) -> Row:
    outcome = collection.run(trial)
    row = {**trial.labels, **asdict(outcome.figures), **asdict(outcome.decision_rates)}
    if {"amount", "condition"} & set(trial.labels):
        entries = [sample.entries.get(trial.questioned_key) for sample in collection.questioned]
        amounts = [entry.amount for entry in entries if entry]
        row["mean_lines"] = float(np.mean(amounts)) if amounts else None
        row["refused"] = len(entries) - len(amounts)
    return row
