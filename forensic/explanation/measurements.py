"""Slant, loops, curvature and size of a page, against a known writer's range and other writers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from forensic.features.measurements import CharacterMeasures, measure
from forensic.page import Writing
from forensic.segmentation import segment

NAMES = ("slant", "loop_roundness", "loop_size", "curvature", "proportion", "size")
# A passage is about two lines of separate letters. Under the least, a median is mostly chance.
_PASSAGE = 40
_LEAST_PASSAGE = 12
_LEAST_VALUES = 4

Values = Mapping[str, float]


@dataclass(frozen=True)
class Profile:
    """Medians over a whole page and over each passage of it. What cannot be measured is absent.

    slant: degrees from upright, positive to the right. loop_roundness: a loop's short axis over
    its long one. loop_size: its long axis in letter heights. curvature: turning of the outline in
    radians per letter height. proportion: a piece of ink's width over its height. size: letter
    height in millimetres, where the file states a resolution.
    """

    page: Values
    passages: tuple[Values, ...]


@dataclass(frozen=True)
class Measurement:
    """`known_range` spans the known pages' passages; `population` has a value per other writer."""

    name: str
    questioned: float | None
    known_range: tuple[float, float] | None
    population: tuple[float, ...]

    @property
    def within(self) -> bool | None:
        if self.questioned is None or self.known_range is None:
            return None
        return self.known_range[0] <= self.questioned <= self.known_range[1]


def profile(writing: Writing) -> Profile:
    body = segment(writing).body_height
    if not body:
        return Profile({}, ())
    letters = [each for each in measure(writing) if each.character.box.height >= 0.6 * body]
    count = min(max(len(letters) // _PASSAGE, 4), len(letters) // _LEAST_PASSAGE)
    edges = np.linspace(0, len(letters), count + 1).astype(int)
    passages = (letters[start:end] for start, end in pairwise(edges))
    return Profile(
        _values(letters, body, writing.mm_per_pixel),
        tuple(_values(passage, body, writing.mm_per_pixel) for passage in passages),
    )


def compare_profiles(
    questioned: Profile, known: Sequence[Profile], population: Sequence[Profile]
) -> tuple[Measurement, ...]:
    """One measurement for each of `NAMES`. A range needs at least three passages."""
    found = []
    for name in NAMES:
        passages = [part[name] for each in known for part in each.passages if name in part]
        values = passages + [each.page[name] for each in known if name in each.page]
        span = (min(values), max(values)) if len(passages) >= 3 else None
        others = tuple(each.page[name] for each in population if name in each.page)
        found.append(Measurement(name, questioned.page.get(name), span, others))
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
