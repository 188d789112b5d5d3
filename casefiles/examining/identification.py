"""Ranking the enrolled writers for each questioned page."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from casefiles.batch import Progress, Workers
from casefiles.examining.choosing import Choice, choice_for
from casefiles.examining.comparison import objections
from casefiles.examining.context import examination_of
from casefiles.examining.suspects import Suspect
from casefiles.known.index import Index
from casefiles.pages.describing import Describe, method_for
from casefiles.pages.kinds import files_in, kind_to_examine
from casefiles.pages.processing import Request, process_pages
from casefiles.pages.stating import read_like, stated_kind
from casefiles.records import Examination, PageResult
from casefiles.regions import overlap
from casefiles.store import samples
from casefiles.store.database import Store
from forensic.kinds import KINDS
from forensic.methods.protocol import Scorer, rank
from forensic.page import Entry
from recognition.support.errors import UsageError

# How many of the ranked writers, and how many pages of each, a report can show.
SHOWN_WRITERS, SHOWN_PAGES = 10, 4

NONE_FITS = (
    "None of the enrolled writers fits this page well enough to be named. "
    "Its writer may not be enrolled."
)
_NONE_ALIKE = (
    "nothing enrolled was made in the same way, and paper is not compared with a tablet. Enrol "
    "specimens like it."
)
_ONE_WRITER = "Only one writer is enrolled, and so comes first whoever wrote the page."


@dataclass(frozen=True)
class _Search:
    index: Index
    writers: tuple[str, ...]
    scorer: Scorer
    warnings: tuple[str, ...]


class Identifier:
    """Keeps the enrolled pages in memory from one query to the next, until they change."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._kinds: tuple[object, list[str]] = (None, [])
        self._search: tuple[object, _Search] | None = None

    def identify(
        self,
        workers: Workers,
        requests: Sequence[Request],
        top: int,
        method: str,
        classifier: str | None,
        progress: Progress | None,
        on_page: Callable[[PageResult], None] | None = None,
        threshold: float | None = None,
        calibration: str | None = None,
    ) -> Examination:
        if threshold is not None and not math.isfinite(threshold):
            raise UsageError(f"The threshold {threshold} is no score. Give a finite number.")
        if top < 1:
            raise UsageError(f"The top {top} would list no one. Give 1 or more.")
        search = self._ready(workers, requests, method, classifier, progress)
        index = search.index
        requests = read_like(requests, index.kind)
        choice = choice_for(self._store, workers, index.kind, index.method, calibration, progress)
        results, used = [], []
        for page in process_pages(
            workers, requests, Describe.by(index.kind, index.method), progress, cut_sheets=True
        ):
            result = page.result
            if page.value:
                result, by = _ranked(result, page.value.entry, search, top, choice, workers)
                used.append(by)
                result = (
                    result if threshold is None or result.reason else _held_to(threshold, result)
                )
            results.append(result)
            if on_page:
                on_page(result)
        shown = dict.fromkeys(
            candidate.writer for page in results for candidate in page.candidates[:SHOWN_WRITERS]
        )
        known = [page for writer in shown for page in _pages_of(index, writer)[:SHOWN_PAGES]]
        made = examination_of("identify", index, choice, used, results, known, len(search.writers))
        return replace(made, threshold=threshold)

    def _ready(
        self,
        workers: Workers,
        requests: Sequence[Request],
        name: str,
        classifier: str | None,
        progress: Progress | None,
    ) -> _Search:
        with self._lock:
            with self._store.reading() as db:
                state = samples.last_change(db)
                if self._kinds[0] != state:
                    self._kinds = (state, samples.kinds(db))
            sources = (request.source for request in requests)
            kind = kind_to_examine(self._kinds[1], sources, stated_kind(requests))
            method = method_for(kind, name, classifier)
            wanted = (state, kind, method.name, method.classifier, method.model_id)
            if self._search is None or self._search[0] != wanted:
                self._search = None  # Free the old matrix before the new one is made.
                self._search = (wanted, _load(Index(self._store, kind, method), workers, progress))
            return self._search[1]


def _load(index: Index, workers: Workers, progress: Progress | None) -> _Search:
    known, left_out = index.known(workers, progress)
    if known is None:
        why = f" that this method can use ({left_out[0]})" if left_out else ""
        why = why or (" with signatures" if KINDS[index.kind].by_specimens else "")
        raise UsageError(
            f"{index.store.folder}: no writer is enrolled in this lab{why}. "
            "Run 'kaippada enroll' first, or check --lab."
        )
    warnings = [_ONE_WRITER] if len(known.writers) == 1 else []
    if left_out:
        warnings.append(
            f"Enrolled pages left out of this ranking: {len(left_out)}. First: {min(left_out)}"
        )
    return _Search(index, known.writers, index.method.fit(known), tuple(warnings))


def _ranked(
    page: PageResult, entry: Entry, search: _Search, top: int, choice: Choice, workers: Workers
) -> tuple[PageResult, str | None]:
    """The page with its ranking, and the id of the calibration that judged the first writer."""
    candidates = rank(search.writers, search.scorer.scores([entry])[0], top)
    if not candidates:
        return replace(page, status="unsuitable", reason=f"{page.file}: {_NONE_ALIKE}"), None
    warnings = [*page.warnings, *search.warnings]
    with search.index.store.reading() as db:
        parts = (replace(page, sha256=part) for part in files_in(page))
        enrolled = (twin for part in parts for twin in samples.of_page(db, part))
        twins = [twin for twin in enrolled if overlap(twin.region, page.region)]
    warnings += (
        f"This page is itself enrolled, for '{twin.writer}' (as {twin.file}), so its match with "
        "that writer says nothing about who wrote it."
        for twin in twins
    )
    best = _suspect(search.index, candidates[0].writer, workers)
    holding = KINDS[page.kind].copy_finder([each for _, each in best.read])
    if not twins and (copies := holding(entry)):
        twins = [best.read[copies[0]][0]]
        warnings.append(
            f"This page holds the very same writing as {twins[0].file}, enrolled for "
            f"'{best.name}', so its match with that writer says nothing about who wrote it."
        )
    none_fits, by = None, None
    if choice.loaded and best.read:
        [[weighed]] = choice.weigh([("", [page], [entry])], [(best.name, best.pages, best.entries)])
        evidence = weighed.evidence
        if why := next(objections((page, entry), best, None), evidence.withheld):
            warnings.append(f"Whether the first writer fits cannot be judged. {why}")
        else:
            none_fits = not weighed.by.calibration.fits(evidence, len(search.writers))
            warnings += [*evidence.warnings, *([NONE_FITS] if none_fits else [])]
            by = weighed.by.record.id
    warnings = list(dict.fromkeys(warnings))
    return replace(page, candidates=candidates, none_fits=none_fits, warnings=tuple(warnings)), by


def _suspect(index: Index, writer: str, workers: Workers) -> Suspect:
    suspect, pages = Suspect(writer), _pages_of(index, writer)
    for page, entry in zip(pages, index.entries(pages, workers), strict=True):
        if isinstance(entry, Entry):
            suspect.add(page, entry)
    suspect.settle(index.kind)
    return suspect


def _held_to(threshold: float, page: PageResult) -> PageResult:
    """A threshold can turn a writer away, but never overrules the calibration to name one."""
    if page.candidates[0].score > threshold:
        return replace(page, none_fits=bool(page.none_fits))
    below = f"The best score is not above the threshold that was set, {threshold:g}."
    warnings = dict.fromkeys((*page.warnings, NONE_FITS, below))
    return replace(page, none_fits=True, warnings=tuple(warnings))


def _pages_of(index: Index, writer: str) -> list[PageResult]:
    with index.store.reading() as db:
        return [page for page in samples.of_writer(db, writer) if page.kind == index.kind]
