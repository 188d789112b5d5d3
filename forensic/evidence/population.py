"""Choosing among a reference population's pages: which are unfit, and which to study further."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from forensic.evidence.captures import DEVICES
from forensic.evidence.fitting import must_split, require_enough, writers_in_order
from forensic.evidence.reference import ReferencePage, describe_captured
from forensic.evidence.rules import Rules
from forensic.evidence.scripts import minority_script
from forensic.methods.protocol import Calibratable, Method
from forensic.page import Entry, Page, Writing

# Simulating captures takes three times as long as the rest, so it is done for this many writers.
_MOST_STUDIED_WRITERS = 60
_STUDIED_PAGES_A_WRITER = 2

CopyFinder = Callable[[Sequence[Entry]], Callable[[Entry], list[int]]]


@dataclass(frozen=True)
class StudyPlan:
    """The simulated device for a page, and how many of its halves are needed."""

    device: int
    halves: int


def unfit_pages(
    pages: Sequence[ReferencePage], method: Calibratable, copy_finder: CopyFinder
) -> dict[int, str]:
    """By place, why each page that would spoil a calibration would do so."""
    entries = [page.whole for page in pages]
    unfit = {at: entry.doubts[0] for at, entry in enumerate(entries) if entry.doubts}
    # In an order of their own, so that the same pages give the same calibration however they come.
    order = sorted(
        set(range(len(pages))) - set(unfit),
        key=lambda at: (-entries[at].amount, entries[at].vector.tobytes()),
    )
    if not order:
        return unfit
    for place in minority_script([entries[at] for at in order], method, Rules()):
        unfit[order[place]] = (
            "it seems to be in another script than most of the population. Give each script a "
            "calibration of its own, under its own name."
        )
    holding = copy_finder([entries[at] for at in order])
    for place, at in enumerate(order):
        if any(other < place for other in holding(entries[at])):
            unfit[at] = "it holds the same writing as another page of the population. Remove one."
    return dict(sorted(unfit.items()))


def plan_studies(writers: Sequence[str], hashes: Sequence[str]) -> dict[int, StudyPlan]:
    """The pages to degrade and measure, by place. Raises TooFewWriters before any such work."""
    require_enough(writers)
    split, counts = must_split(writers), Counter(writers)
    wanted = [name for name in writers_in_order(writers) if split or counts[name] > 1]
    places = {name: place for place, name in enumerate(wanted[:_MOST_STUDIED_WRITERS])}
    order = sorted(
        (places[name], hashes[at], at) for at, name in enumerate(writers) if name in places
    )
    plans: dict[int, StudyPlan] = {}
    taken: Counter[int] = Counter()
    for place, _, at in order:
        taken[place] += 1
        if taken[place] <= _STUDIED_PAGES_A_WRITER:
            plans[at] = StudyPlan(len(plans) % DEVICES, 2 if split else 1)
    return plans


def study(
    described: ReferencePage, page: Page, writing: Writing, method: Method, plan: StudyPlan
) -> ReferencePage:
    """The page with its simulated captures and its measurements."""
    from forensic.evidence.variation import profile

    captured = describe_captured(page, writing, method, plan.device, plan.halves)
    return replace(described, captured=captured, device=plan.device, profile=profile(writing).page)
