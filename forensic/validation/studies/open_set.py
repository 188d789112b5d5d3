"""What a threshold on the best score costs and saves when the true writer may not be enrolled."""

import numpy as np

from forensic.validation.collection import Collection
from forensic.validation.studies.study import Findings, setting_of
from forensic.validation.trials import Trial
from recognition.metrics import rate_interval, true_ranks
from recognition.support.plots import line_plot

_FOLDS = 10
_THRESHOLDS = 25
_RATES = {
    "named_rightly": "enrolled: named rightly",
    "named_wrongly": "enrolled: another named",
    "stranger_named": "not enrolled: someone named",
}


def open_set(collection: Collection, trials: list[Trial]) -> Findings:
    """Each page is asked once with all writers enrolled, and once without its own.

    For the second, the method is fitted afresh with a tenth of the pages' writers left out.
    """
    everyone, authors = np.arange(len(collection.writers)), collection.authors
    scores = collection.scores(trials[0], everyone)
    best, right = scores.max(axis=1), true_ranks(scores, authors) == 1
    asked = np.random.default_rng(0).permutation(np.unique(authors))
    best_of_others = np.empty(len(authors))
    for absent in np.array_split(asked, min(_FOLDS, len(asked))):
        pages = np.flatnonzero(np.isin(authors, absent))
        others = collection.scores(trials[0], np.setdiff1d(everyone, absent), pages)
        best_of_others[pages] = others.max(axis=1)
    seen = np.concatenate([best, best_of_others])
    rows = []
    for threshold in np.unique(np.quantile(seen, np.linspace(0, 1, _THRESHOLDS)).round(4)):
        # Scores are compared as `identify` prints them.
        named, fooled = best.round(4) > threshold, best_of_others.round(4) > threshold
        rates = zip(_RATES, (named & right, named & ~right, fooled), strict=True)
        rows.append(
            {"threshold": float(threshold)}
            | {name: float(hits.mean()) for name, hits in rates}
            | {"stranger_named_high": rate_interval(fooled, authors)[1]}
        )
    thresholds = [row["threshold"] for row in rows]
    plot = line_plot(
        {label: (thresholds, [row[name] for row in rows]) for name, label in _RATES.items()},
        f"When the writer may not be enrolled\n{setting_of(collection, trials[0].method)}",
        "Threshold that the best score must pass",
        "Questioned pages",
    )
    return Findings(rows, plot)
