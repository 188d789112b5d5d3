"""Every pair of a series, weighed as a comparison would weigh it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from casefiles.examining.choosing import Choice, Weighed
from casefiles.examining.suspects import Known, same_place
from casefiles.pages.processing import page_name
from forensic.kinds import Kind
from recognition.arrays import Array

SAME_WRITING = "The two pages hold the very same writing, so their likeness says nothing."
_ROWS_AT_ONCE = 100


@dataclass
class Pairs:
    """Symmetric matrices, NaN where there is no value. `rarity` is as in `Evidence`.

    `copy_of` gives, for each copy, the fullest page that holds its writing. `reasons` counts, for
    each page, why its pairs have no ratio. `used` has each calibration's id with its captures.
    """

    scores: Array
    log10_lrs: Array
    rarity: Array
    copy_of: dict[int, int]
    reasons: list[Counter[str]]
    withheld: Counter[str] = field(default_factory=Counter)
    used: set[tuple[str, str]] = field(default_factory=set)
    cautions: list[dict[str, None]] = field(default_factory=list)


def weigh_pairs(pages: Sequence[Known], choice: Choice, kind: Kind) -> Pairs:
    scores, ratios, rarity = np.full((3, len(pages), len(pages)), np.nan)
    pairs = Pairs(scores, ratios, rarity, _copies(pages, kind), [Counter() for _ in pages])
    pairs.cautions = [dict.fromkeys(_cautions(page, choice)) for page in pages]
    for a, b, weighed in _upper_triangle(pages, choice):
        (_, first), (_, second) = pages[a], pages[b]
        both = [a, b], [b, a]
        scores[both] = weighed.evidence.score if weighed else kind.score(first, [second])
        if pairs.copy_of.get(a, a) == pairs.copy_of.get(b, b):
            why: str | None = SAME_WRITING
        else:
            why = _doubt(pages[a]) or _doubt(pages[b]) or kind.unlike(first, [second])
            why = why or (_between_pages(weighed.evidence.withheld) if weighed else choice.needed)
        if why or weighed is None:
            for counter in (pairs.withheld, pairs.reasons[a], pairs.reasons[b]):
                counter[why or ""] += 1
        else:
            ratios[both], rarity[both] = weighed.evidence.log10_lr, weighed.evidence.rarity
            captures = "+".join(sorted(filter(None, weighed.evidence.captures)))
            pairs.used.add((weighed.by.record.id, captures))
    return pairs


def _upper_triangle(
    pages: Sequence[Known], choice: Choice
) -> Iterator[tuple[int, int, Weighed | None]]:
    sides = [(page.writer or "", [page], [entry]) for page, entry in pages]
    for top in range(0, len(pages), _ROWS_AT_ONCE):
        rows = sides[top : top + _ROWS_AT_ONCE]
        table = choice.weigh(rows, sides[top:]) if choice.loaded else None
        for a in range(top, top + len(rows)):
            for b in range(a + 1, len(pages)):
                yield a, b, table[a - top][b - top] if table else None


def _copies(pages: Sequence[Known], kind: Kind) -> dict[int, int]:
    fullest = sorted(range(len(pages)), key=lambda at: -pages[at][1].amount)
    holding = kind.copy_finder([pages[at][1] for at in fullest])
    copy_of: dict[int, int] = {}
    for place, at in enumerate(fullest):
        page, entry = pages[at]
        earlier = [fullest[other] for other in holding(entry) if other < place]
        earlier += [other for other in fullest[:place] if same_place(page, pages[other][0])]
        if earlier:
            copy_of[at] = copy_of.get(earlier[0], earlier[0])
    return copy_of


def _doubt(known: Known) -> str | None:
    page, entry = known
    return f"{page_name(page)}: {entry.doubts[0]}" if entry.doubts else None


def _cautions(known: Known, choice: Choice) -> Iterator[str]:
    page, _ = known
    if any(each.involved(page.writer or "", [page]) for each in choice.loaded):
        yield (
            "This file or its writer is in the reference population, so the validation figures do "
            "not hold for it. Calibrate on other writers."
        )


def _between_pages(reason: str | None) -> str | None:
    """A series has no questioned and known side."""
    for side, page in (("questioned", "one page"), ("known", "the other page")):
        reason = reason and reason.replace(f"the {side} writing", page)
        reason = reason and reason.replace(f"The {side} writing", page.capitalize())
    return reason
