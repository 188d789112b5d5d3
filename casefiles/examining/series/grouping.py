"""Describing a series, weighing its pairs and sorting it into groups."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from casefiles.batch import Progress, Workers
from casefiles.examining.choosing import Choice, choice_for
from casefiles.examining.context import examination_of
from casefiles.examining.series import finding
from casefiles.examining.series.pairs import SAME_WRITING, Pairs, weigh_pairs
from casefiles.examining.suspects import Known
from casefiles.known.index import Index, stored_request
from casefiles.pages.describing import Describe, method_for
from casefiles.pages.kinds import kind_to_examine
from casefiles.pages.processing import Request, process_pages
from casefiles.pages.stating import stated_kind
from casefiles.records import Group, GroupedPage, Grouping, PageResult
from casefiles.store import samples
from casefiles.store.database import Store
from forensic.kinds import KINDS, Kind
from forensic.page import Entry
from recognition.arrays import Array
from recognition.support.errors import UsageError

MOST_PAGES = 1000


def group(
    store: Store,
    workers: Workers,
    requests: Sequence[Request],
    writer: str | None,
    calibration: str | None,
    progress: Progress | None,
) -> Grouping:
    """With a `writer`, the pages are said to be that person's, and their agreement is checked."""
    _check_size(len(requests))
    kind = kind_to_examine((), (each.source for each in requests), stated_kind(requests))
    if KINDS[kind].by_specimens:
        raise UsageError(
            f"Grouping is for running text, and these are {KINDS[kind].noun}. A comparison with "
            "specimens says which of them do not fit the rest."
        )
    index = Index(store, kind, method_for(kind))
    choice = choice_for(store, workers, kind, index.method, calibration, progress)
    made = process_pages(workers, requests, Describe.by(kind, index.method), progress)
    read = [(page.result, page.value and page.value.entry) for page in made]
    if len(read) < 2 and all(entry for _, entry in read):
        raise UsageError("One page is no series. Give two or more.")
    _check_size(len(read))
    grouping = grouped(read, choice, KINDS[kind], writer)
    about = examination_of(
        "compare", index, choice, (used for used, _ in grouping.conditions), (), ()
    )
    copied = (
        "release",
        "code_digest",
        "method",
        "model_id",
        "calibrations",
        "libraries",
        "synthetic",
        "audit_head",
    )
    return replace(grouping, **{name: getattr(about, name) for name in copied})


def specimen_requests(store: Store, writer: str) -> list[Request]:
    """The writer's enrolled pages of running text, if there are any."""
    with store.reading() as db:
        pages = samples.of_writer(db, writer)
    text = [page for page in pages if not KINDS[page.kind].by_specimens]
    kind = min((page.kind for page in text), key=list(KINDS).index, default=None)
    return [replace(stored_request(store, p), sample=p.sample) for p in text if p.kind == kind]


def grouped(
    read: Sequence[tuple[PageResult, Entry | None]], choice: Choice, kind: Kind, writer: str | None
) -> Grouping:
    from forensic.evidence.series import likeness_order, writer_groups

    places = [at for at, (_, entry) in enumerate(read) if entry]
    usable: list[Known] = [(page, entry) for page, entry in read if entry]
    pairs = weigh_pairs(usable, choice, kind)
    # A copy goes with its fullest page, and is no second witness.
    counted = [at for at in range(len(usable)) if at not in pairs.copy_of]
    among = np.ix_(counted, counted)
    numbers = np.zeros(len(usable), int)
    numbers[counted] = writer_groups(pairs.log10_lrs[among], pairs.rarity[among], bool(writer))
    for copy, fullest in pairs.copy_of.items():
        numbers[copy] = numbers[fullest]

    pages = [_as_grouped(page, withheld=page.reason) for page, _ in read]
    for at, (page, entry) in enumerate(usable):
        twin = pairs.copy_of.get(at)
        pages[places[at]] = _as_grouped(
            replace(page, hands=entry.hands, warnings=(*page.warnings, *pairs.cautions[at])),
            group=int(numbers[at]) or None,
            withheld=None if numbers[at] else _why_ungrouped(pairs, usable, at),
            duplicate_of=None if twin is None else usable[twin][0].file,
        )
    groups = _groups(numbers, counted, pairs.log10_lrs, places)
    agree, said = (
        finding.of_specimens(pages, groups) if writer else (None, finding.of_series(pages, groups))
    )
    return Grouping(
        tuple(pages),
        groups,
        tuple(places[at] for at in likeness_order(pairs.scores, numbers)),
        _rows(pairs.scores, places, len(read), 4),
        _rows(pairs.log10_lrs, places, len(read), 2),
        tuple({"reason": why, "pairs": count} for why, count in pairs.withheld.most_common()),
        said,
        writer,
        agree,
        conditions=tuple(sorted(pairs.used)),
    )


def _check_size(count: int) -> None:
    if not count:
        raise UsageError("There is nothing to group. Give two or more pages.")
    if count > MOST_PAGES:
        raise UsageError(f"A series of {count:,} is too long. Give at most {MOST_PAGES:,} pages.")


def _as_grouped(page: PageResult, **more: Any) -> GroupedPage:
    return GroupedPage(**{each.name: getattr(page, each.name) for each in fields(page)}, **more)


def _why_ungrouped(pairs: Pairs, usable: Sequence[Known], at: int) -> str:
    at = pairs.copy_of.get(at, at)
    reasons = [why for why, _ in pairs.reasons[at].most_common() if why != SAME_WRITING]
    return next(
        iter([*usable[at][1].doubts, *reasons]), "There is no other writing to weigh it against."
    )


def _groups(
    numbers: Array, counted: Sequence[int], ratios: Array, places: Sequence[int]
) -> tuple[Group, ...]:
    member = np.zeros((numbers.max(initial=0) + 1, len(numbers)))
    member[numbers[list(counted)], list(counted)] = 1
    member[0] = 0
    weighed = member @ np.isfinite(ratios) @ member.T
    means = member @ np.nan_to_num(ratios) @ member.T / np.maximum(weighed, 1)
    groups = []
    for number in range(1, len(member)):
        own = ratios[np.ix_(member[number] > 0, member[number] > 0)]
        others = ~np.isin(np.arange(len(member)), (0, number))
        groups.append(
            Group(
                number,
                tuple(places[at] for at in np.flatnonzero(numbers == number).tolist()),
                round(float(np.nanmin(own)), 2) + 0.0 if weighed[number, number] else None,
                tuple(np.flatnonzero(others & (means[number] > 0)).tolist()),
                tuple(np.flatnonzero(others & (weighed[number] == 0)).tolist()),
            )
        )
    return tuple(groups)


def _rows(
    matrix: Array, places: Sequence[int], size: int, digits: int
) -> tuple[tuple[float | None, ...], ...]:
    whole = np.full((size, size), np.nan)
    whole[np.ix_(places, places)] = matrix.round(digits) + 0.0
    return tuple(tuple(None if math.isnan(x) else x for x in row) for row in whole.tolist())
