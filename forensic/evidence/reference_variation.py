"""How much each of the report's measures varies within a hand, and among the reference writers."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from forensic.evidence.reference import ReferencePage
from recognition.arrays import Array

_HELD = 0.95
_FEWEST_WRITERS = 8
# A measure whose range holds more of other writers' pages than this tells nothing about a hand.
_MOST_OTHERS_HELD = 0.7
_DOTS = 40


def variation_of(pages: Sequence[ReferencePage], writers: Array) -> dict[str, dict[str, Any]]:
    """For each measure that enough writers gave on two pages:

    `tolerance` times `spread_factor` is the half-width of a range about one page's value that holds
    95% of the writer's other pages. `same_held` is the share that it did hold, with each writer
    left out of its fitting in turn, and `others_held` the share of other writers' pages.
    `population` has evenly spaced quantiles of the writers' values.
    """
    from forensic.evidence.variation import spread_factor

    found = {}
    for name in dict.fromkeys(name for page in pages for name in page.profile):
        rows = [at for at, page in enumerate(pages) if name in page.profile]
        values = np.array([pages[at].profile[name] for at in rows])
        amounts, owners = np.array([pages[at].whole.amount for at in rows]), writers[rows]
        first, second = np.array([*combinations(range(len(rows)), 2)], int).reshape(-1, 2).T
        gaps = np.abs(values[first] - values[second]) / spread_factor(
            amounts[first], amounts[second]
        )
        same = owners[first] == owners[second]
        own, by = gaps[same], owners[first][same]
        if len(paired := np.unique(by)) < _FEWEST_WRITERS:
            continue
        tolerance = _tolerance(own, len(paired))
        held = [own[by == each] <= _tolerance(own[by != each], len(paired) - 1) for each in paired]
        others_held = float(np.mean(gaps[~same] <= tolerance))
        means = [values[owners == each].mean() for each in np.unique(owners)]
        dots = np.quantile(means, np.linspace(0, 1, min(_DOTS, len(means))))
        found[name] = {
            "tolerance": round(tolerance, 5),
            "same_held": round(float(np.concatenate(held).mean()), 4),
            "others_held": round(others_held, 4),
            "stable": others_held <= _MOST_OTHERS_HELD,
            "writers": len(means),
            "paired_writers": len(paired),
            "population": dots.round(3).tolist(),
        }
    return found


def _tolerance(gaps: Array, writers: int) -> float:
    """The wider of a normal prediction interval and the gaps' own quantile, for heavy tails."""
    from scipy.special import stdtrit

    normal = stdtrit(writers, (1 + _HELD) / 2) * np.sqrt(np.mean(gaps**2))
    return float(max(normal, np.quantile(gaps, _HELD)))
