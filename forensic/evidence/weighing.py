"""Weighing many questioned pages against many writers, or saying why a pair has no ratio.

Pairs that share a cohort and a condition are scored together, as one product of matrices.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from forensic.evidence import reasons
from forensic.evidence.captures import AS_GIVEN
from forensic.evidence.conditions import CLEAN, Condition, condition_of, severity
from forensic.evidence.coverage import COPY_SIGN, OTHER_STYLE, Placement
from forensic.evidence.rules import Rules
from forensic.evidence.scripts import script_distances
from forensic.page import Entry
from recognition.arrays import Array
from recognition.distances import unit_rows

if TYPE_CHECKING:
    from forensic.evidence.calibration import Calibration


@dataclass(frozen=True, eq=False)
class Party:
    """One side of a comparison: its entries, and the reference writers who are involved in it."""

    entries: Sequence[Entry]
    involved: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Evidence:
    """`bounded` means held at the limit; `rarity` is the share of others who score as high.

    Where `log10_lr` is None, `withheld` says why. `captures` are those taken for the questioned and
    the known side, each None if the calibration does not cover it. `left_out` has, for each known
    entry that was not used, its place and the reason.
    """

    score: float
    log10_lr: float | None
    bounded: bool = False
    rarity: float = 1.0
    warnings: tuple[str, ...] = ()
    withheld: str | None = None
    captures: tuple[str | None, str | None] = (None, None)
    left_out: tuple[tuple[int, str], ...] = ()

    @property
    def simulated(self) -> int:
        """How many of the two sides are covered only by a simulated capture."""
        return sum(capture not in (None, AS_GIVEN) for capture in self.captures)


@dataclass(frozen=True, eq=False)
class _Side:
    """The entries of a party that are used, as one vector. Unless it is covered, all are used."""

    pooled: Entry
    placement: Placement
    involved: frozenset[str]
    left_out: tuple[tuple[int, str], ...]


def weigh_all(
    calibration: "Calibration", questioned: Sequence[Party], known: Sequence[Party]
) -> list[list[Evidence]]:
    if not questioned or not known:
        return [[] for _ in questioned]
    asked, theirs = _sides(calibration, questioned), _sides(calibration, known)
    entries = [[side.pooled for side in sides] for sides in (asked, theirs)]
    apart = script_distances(entries[0], entries[1], calibration.method)
    models = {each: calibration.ratios(each) for each in _conditions(asked, theirs)}
    withheld: dict[tuple[int, int], str | None] = {}
    blocks: dict[tuple[Condition, frozenset[str]], list[tuple[int, int]]] = defaultdict(list)
    for row, first in enumerate(asked):
        for column, second in enumerate(theirs):
            why = _objection(calibration.rules, first, second, apart[row, column])
            condition = CLEAN if why else _condition(first, second)
            if not why and not models[condition]:
                why, condition = reasons.unmeasured(condition), CLEAN
            withheld[row, column] = why
            blocks[condition, second.involved or first.involved].append((row, column))
    found: dict[tuple[int, int], Evidence] = {}
    warnings = reasons.cautions(calibration.validation, calibration.rules)
    for (condition, involved), cells in blocks.items():
        scores, amounts = _scored(calibration, condition, involved, entries, np.array(cells))
        model = models[condition]
        assert model is not None
        columns = (scores, *model.log10_lr(scores, amounts), model.rarity(scores, amounts))
        for cell, score, ratio, bounded, rarity in zip(
            cells, *(c.tolist() for c in columns), strict=True
        ):
            captures = asked[cell[0]].placement.capture, theirs[cell[1]].placement.capture
            if why := withheld[cell]:
                found[cell] = Evidence(score, None, withheld=why, captures=captures)
            else:
                left_out = theirs[cell[1]].left_out
                found[cell] = Evidence(
                    score, ratio, bounded, rarity, warnings, None, captures, left_out
                )
    return [[found[row, column] for column in range(len(theirs))] for row in range(len(asked))]


def _sides(calibration: "Calibration", parties: Sequence[Party]) -> list[_Side]:
    entries = [entry for party in parties for entry in party.entries]
    aligned = calibration.align(np.stack([entry.vector for entry in entries]))
    placements = calibration.coverage.place(entries, aligned)
    ends = np.cumsum([len(party.entries) for party in parties])
    spans = (slice(end - len(party.entries), end) for party, end in zip(parties, ends, strict=True))
    return [
        _side(party, aligned[at], placements[at]) for party, at in zip(parties, spans, strict=True)
    ]


def _side(party: Party, aligned: Array, placements: Sequence[Placement]) -> _Side:
    """Of the covered pages, those of the capture with most writing: a ratio has one condition."""
    amounts: dict[str, float] = defaultdict(float)
    for entry, placed in zip(party.entries, placements, strict=True):
        if placed.capture:
            amounts[placed.capture] += entry.amount
    capture = max(amounts, key=lambda name: (amounts[name], -severity(name)), default=None)
    used = [at for at, placed in enumerate(placements) if placed.capture == capture]
    left_out = tuple(
        (at, reasons.left_out(placed)) for at, placed in enumerate(placements) if at not in used
    )
    signs = dict.fromkeys(sign for at in used for sign in placements[at].signs)
    strangeness = float(np.mean([placements[at].strangeness for at in used]))
    vector = unit_rows(aligned[used].sum(axis=0, keepdims=True))
    pooled = Entry(vector[0], vector[:0], sum(party.entries[at].amount for at in used))
    copied = all(placements[at].perhaps_copied for at in used)
    placement = Placement(capture, tuple(signs), strangeness, copied)
    return _Side(pooled, placement, party.involved, left_out)


def _objection(rules: Rules, asked: _Side, theirs: _Side, apart: float) -> str | None:
    """`apart` is the distance between the two sides' script shares."""
    first, second = asked.placement, theirs.placement
    strange = OTHER_STYLE in first.signs, OTHER_STYLE in second.signs
    # Little writing shows its script less surely.
    sureness = min(rules.reliability(side.pooled.amount) for side in (asked, theirs)) ** 0.5
    if apart * sureness > (rules.two_scripts_if_atypical if any(strange) else rules.two_scripts):
        return reasons.TWO_SCRIPTS
    if first.signs or second.signs:
        return reasons.uncovered(first.signs, second.signs)
    least, most = sorted((first.strangeness, second.strangeness))
    if (least + most) / 2 > rules.both_atypical[0] and least > rules.both_atypical[1]:
        return reasons.uncovered((OTHER_STYLE,), (OTHER_STYLE,))
    if first.perhaps_copied and second.perhaps_copied:
        return reasons.uncovered((COPY_SIGN,), (COPY_SIGN,))
    return None


def _condition(first: _Side, second: _Side) -> Condition:
    return condition_of(first.placement.capture or "", second.placement.capture or "")


def _conditions(asked: Sequence[_Side], theirs: Sequence[_Side]) -> set[Condition]:
    first, second = ({side.placement.capture for side in sides} for sides in (asked, theirs))
    return {CLEAN, *(condition_of(a, b) for a in first for b in second if a and b)}


def _scored(
    calibration: "Calibration",
    condition: Condition,
    involved: frozenset[str],
    entries: Sequence[Sequence[Entry]],
    cells: Array,
) -> tuple[Array, Array]:
    """The score and the two amounts of each (questioned, known) cell."""
    vectors, places, amounts = [], [], []
    for side, column in zip(entries, cells.T, strict=True):
        needed, place = np.unique(column, return_inverse=True)
        vectors.append(np.stack([side[at].vector for at in needed]))
        amounts.append(np.array([side[at].amount for at in needed])[place])
        places.append(place)
    scores = calibration.cohort(condition, involved).scores(*vectors)
    return scores[places[0], places[1]], np.column_stack(amounts)
