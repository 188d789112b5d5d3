"""The study of conditions: ranks, and how often pairs of pages match that should and should not.

Clutter on every page hardly moves a rank, since all writers gain alike. It shows in pairs.
"""

from dataclasses import replace

import numpy as np

from forensic.methods.protocol import Calibratable
from forensic.validation.collection import Collection
from forensic.validation.studies.comparisons import compared
from forensic.validation.studies.study import Findings, Row
from forensic.validation.trials import Trial
from recognition.arrays import Array

_FALSE_MATCHES = 0.005  # On the pages as given; this sets the threshold.
_FEWEST_WRITERS = 8
_MOST_PAGES = 600


def by_condition(collection: Collection, trials: list[Trial]) -> Findings:
    """The first trial is of the pages as given."""
    findings = compared("Condition of the page", collection, trials)
    rates: list[Row] = [{"false_matches": None, "true_matches": None} for _ in trials]
    if isinstance(trials[0].method, Calibratable) and len(collection.writers) >= _FEWEST_WRITERS:
        pairs = [_pair_scores(collection, trial, trials[0]) for trial in trials]
        threshold = np.quantile(pairs[0][0], 1 - _FALSE_MATCHES)
        for row, sides in zip(rates, pairs, strict=True):
            row.update(zip(row, (float(np.mean(side > threshold)) for side in sides), strict=True))
    return replace(findings, rows=[a | b for a, b in zip(findings.rows, rates, strict=True)])


def _pair_scores(collection: Collection, trial: Trial, clean: Trial) -> tuple[Array, Array]:
    """Of different and of the same writers; -1 for a refused page.

    Each half of the writers is scored against the clean pages of the other, as by a calibration.
    """
    assert isinstance(clean.method, Calibratable)
    different, same = [], []
    for half in (0, 1):
        own = set(collection.writers[half::2])
        others = [
            s.entries[clean.known_key].vector for s in collection.known if s.writer not in own
        ]
        reference = np.stack(others[:_MOST_PAGES])
        align = clean.method.aligner(reference)
        whiten = clean.method.whitener(align(reference))
        known = [s for s in collection.known if s.writer in own]
        asked = [s for s in collection.questioned if s.writer in own][:_MOST_PAGES]
        rows = whiten(align(np.stack([s.known_entry(trial).vector for s in known])))
        writers = np.array([sample.writer for sample in known])
        for sample in asked:
            entry, scores = sample.entries.get(trial.questioned_key), np.full(len(rows), -1.0)
            if entry is not None:
                scores = rows @ whiten(align(entry.vector[None]))[0]
            different.append(scores[writers != sample.writer])
            same.append(scores[writers == sample.writer])
    return np.concatenate(different), np.concatenate(same)
