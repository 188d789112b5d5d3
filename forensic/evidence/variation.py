"""Slant, loops, curvature and size: how much each varies within a hand, and among writers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from forensic.evidence.reference import ReferencePage
from forensic.methods.features.characters import CharacterMeasures, measure
from forensic.page import Writing
from forensic.segmentation import segment
from recognition.arrays import Array

NAMES = ("slant", "loop_roundness", "loop_size", "curvature", "proportion", "size")
_LEAST_VALUES = 4
# Lines of writing at which the chance of the text moves a median as much as the occasion does.
_NOISY_LINES = 2.0
Values = Mapping[str, float]

_HELD = 0.95
_FEWEST_WRITERS = 8
# A measure whose range holds more of other writers' pages than this tells nothing about a hand.
_MOST_OTHERS_HELD = 0.7
_DOTS = 40


@dataclass(frozen=True)
class Profile:
    """A page's medians, and its `amount` of writing in lines. What cannot be measured is absent.

    slant: degrees from upright, positive to the right. loop_roundness: a loop's short axis over
    its long one. loop_size: its long axis in letter heights. curvature: turning of the outline in
    radians per letter height. proportion: a piece of stroke's width over its height. size: letter
    height in millimetres, where the file states a resolution.
    """

    page: Values
    amount: float


@dataclass(frozen=True)
class Measurement:
    """`known_range` is a tolerance interval about `known`, for about 95% of that writer's pages.

    In the reference population, such a range held `same_held` of a writer's other pages and
    `others_held` of other writers'. `population` has quantiles of its writers' values.
    """

    name: str
    questioned: float | None
    known: float | None
    known_range: tuple[float, float] | None = None
    population: tuple[float, ...] = ()
    same_held: float | None = None
    others_held: float | None = None

    @property
    def within(self) -> bool | None:
        if self.questioned is None or self.known_range is None:
            return None
        return self.known_range[0] <= self.questioned <= self.known_range[1]


def profile(writing: Writing) -> Profile:
    body = segment(writing).body_height
    if not body:
        return Profile({}, writing.amount)
    letters = [each for each in measure(writing) if each.character.box.height >= 0.6 * body]
    return Profile(_values(letters, body, writing.mm_per_pixel), writing.amount)


def spread_factor(first: Array | float, second: Array | float) -> Array:
    """How the gap between two medians grows as their amounts of writing, in lines, shrink."""
    return np.sqrt(1 + _NOISY_LINES / np.asarray(first) + _NOISY_LINES / np.asarray(second))


def compare_profiles(
    questioned: Profile, known: Sequence[Profile], variation: Mapping[str, Mapping[str, Any]]
) -> tuple[Measurement, ...]:
    """The stable measures, given a calibration's `variation`. Without one there are no ranges."""
    stable = [name for name in NAMES if variation.get(name, {}).get("stable")]
    found = []
    for name in stable if variation else NAMES:
        pages = [each for each in known if name in each.page]
        amounts = [each.amount for each in pages]
        centre = (
            float(np.average([e.page[name] for e in pages], weights=amounts)) if pages else None
        )
        measured = Measurement(name, questioned.page.get(name), centre)
        if variation and centre is not None:
            varies = variation[name]
            half = varies["tolerance"] * float(spread_factor(questioned.amount, sum(amounts)))
            measured = replace(
                measured,
                known_range=(
                    centre - half if name == "slant" else max(centre - half, 0),
                    centre + half,
                ),
                population=tuple(varies["population"]),
                same_held=varies["same_held"],
                others_held=varies["others_held"],
            )
        found.append(measured)
    return tuple(found)


def _values(letters: Sequence[CharacterMeasures], body: float, mm: float | None) -> Values:
    boxes = [letter.character.box for letter in letters]
    # Smaller holes are gaps between touching strokes, whose shape is the pixel grid's.
    loops = [loop.ellipse for each in letters for loop in each.loops]
    loops = [loop for loop in loops if loop.semi_major >= 0.15 * body]
    samples = {
        "slant": [letter.slant for letter in letters if not np.isnan(letter.slant)],
        "loop_roundness": [loop.semi_minor / loop.semi_major for loop in loops],
        "loop_size": [2 * loop.semi_major / body for loop in loops],
        "curvature": [letter.curvature * body for letter in letters],
        "proportion": [box.width / box.height for box in boxes],
        "size": [box.height * mm for box in boxes] if mm else [],
    }
    return {
        name: round(float(np.median(values)), 1 if name in ("slant", "size") else 2) + 0.0
        for name, values in samples.items()
        if len(values) >= _LEAST_VALUES
    }


def variation_of(pages: Sequence[ReferencePage], writers: Array) -> dict[str, dict[str, Any]]:
    """For each measure that enough writers gave on two pages:

    `tolerance` times `spread_factor` is the half-width of a range about one page's value that holds
    95% of the writer's other pages. `same_held` is the share that it did hold, with each writer
    left out of its fitting in turn, and `others_held` the share of other writers' pages.
    `population` has evenly spaced quantiles of the writers' values.
    """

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
