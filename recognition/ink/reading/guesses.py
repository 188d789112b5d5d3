"""Symbol hypotheses for the lattice, scored by shape and by geometric context on the line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from recognition.ink.auto.recogniser import KNOWN, AutoRecogniser
from recognition.ink.reading.groups import Group
from recognition.ink.sample import Ink
from recognition.scripts.composition import role
from recognition.scripts.inventory import Script

_LABELS_PER_GROUP = 6
_LIKENESS_WEIGHT = 2.0
_USUAL_LIKENESS = 0.55
# How far hands stray from a symbol's usual middle (in letter heights) and log size.
_MIDDLE_STRAY, _SIZE_STRAY = 0.25, 0.2
# A label of the user's own has no usual place, and is charged an ordinary misfit.
_UNPLACED = 0.7
_STACKING = 0.5
_NEIGHBOURS = 7
# In traditional Malayalam a ring under a letter is the sign of u.
_HANGING = {"ഠ": "ു"}


@dataclass(frozen=True, eq=False)
class Guess:
    """`score` is on a log scale. `is_known` is false if the shape alone would be rejected."""

    group: Group
    label: str
    confidence: float
    is_known: bool
    score: float


def guess_shapes(groups: Sequence[Group], recogniser: AutoRecogniser) -> list[Guess]:
    """Symbols of one shape get the same confidence, since their place is to decide."""
    confidences, known = recogniser.weigh([Ink(group.whole.paths) for group in groups])
    column = {label: at for at, label in enumerate(recogniser.labels)}
    for letter in set(recogniser.twins.values()):
        twins = [column[twin] for twin, shape in recogniser.twins.items() if shape == letter]
        alike = [column[letter], *twins]
        confidences[:, alike] = confidences[:, alike].sum(axis=1, keepdims=True)
    return [
        Guess(
            group,
            recogniser.labels[at],
            float(row[at]),
            bool(likeness >= KNOWN),
            np.log(row[at] + 1e-12)
            + _LIKENESS_WEIGHT * np.log(max(likeness, 0.05) / _USUAL_LIKENESS)
            - group.cost,
        )
        for group, row, likeness in zip(groups, confidences, known, strict=True)
        for at in np.argsort(-row, kind="stable")[:_LABELS_PER_GROUP]
    ]


def placed(
    guesses: Sequence[Guess], first: Sequence[Guess], recogniser: AutoRecogniser, script: Script
) -> list[Guess]:
    """The guesses rescored against the line that a `first` reading of it implies.

    A consonant that hangs under the line becomes a stacked one.
    """
    usual = recogniser.placements
    unsure = {*recogniser.twins, *recogniser.twins.values()}
    letters = [
        guess
        for guess in first
        if guess.label in usual and guess.label not in unsure and not guess.group.is_low
        if script.by_label[guess.label].kind != "sign"
    ]
    if not letters:
        # Where there are only rings, the largest is the letter.
        rings = [g for g in first if g.label in unsure and g.label in usual and not g.group.is_low]
        letters = [
            replace(ring, label=recogniser.twins.get(ring.label, ring.label))
            for ring in sorted(rings, key=lambda guess: _measures(guess.group)[1])[-1:]
        ]
    if not letters:
        return list(guesses)
    seen = np.array([_measures(guess.group) for guess in letters])
    expected = np.array([_usual_measures(usual[guess.label]) for guess in letters])
    unit = float(np.median(seen[:, 1] / expected[:, 1])) or 1.0
    baselines = seen[:, 0] - expected[:, 0] * unit
    xs = np.array([guess.group.whole.x for guess in letters])

    rescored = []
    for group, own in groupby(guesses, lambda guess: guess.group):
        # Lines wander, so the baseline is that of the nearest letters.
        baseline = np.median(baselines[np.argsort(abs(xs - group.whole.x))[:_NEIGHBOURS]])
        middle, size = _measures(group)
        for guess in own:
            if group.is_low and role(guess.label, script) == "consonant":
                label = _HANGING.get(guess.label) or script.stacked(guess.label)
                rescored.append(replace(guess, label=label, score=guess.score - _STACKING))
            misfit = _misfit((middle - baseline) / unit, size / unit, usual.get(guess.label))
            rescored.append(replace(guess, score=guess.score - misfit))
    return rescored


def _misfit(middle: float, size: float, placement: Sequence[float] | None) -> float:
    """A Student's t penalty, whose heavy tails keep an odd hand from overruling a clear shape."""
    if placement is None:
        return _UNPLACED
    usual_middle, usual_size = _usual_measures(placement)
    errors = (
        (middle - usual_middle) / _MIDDLE_STRAY,
        math.log(max(size, 0.05) / usual_size) / _SIZE_STRAY,
    )
    return sum(2 * math.log1p(error**2 / 3) for error in errors)


def _measures(group: Group) -> tuple[float, float]:
    box = group.whole
    return _usual_measures((box.top, box.bottom, box.right - box.left))


def _usual_measures(placement: Sequence[float]) -> tuple[float, float]:
    """Middle and size. Hands differ more in width than in height, so width counts for less."""
    top, bottom, width = placement
    return (top + bottom) / 2, math.hypot(bottom - top, width / 2)
