"""What search, comparison and grouping share: how pages are read, and what is recorded of it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from casefiles.batch import Progress, Source, Workers
from casefiles.examining.choosing import Choice, choice_for
from casefiles.examining.pieces import Examined, Read, same_place
from casefiles.installation import code_digest, library_versions, version
from casefiles.known.index import Index
from casefiles.pages.kinds import Describe, Described, method_for
from casefiles.pages.processing import Processed, Request, process_pages
from casefiles.records import CalibrationRecord, Examination, PageResult
from casefiles.store import audit, samples
from casefiles.store.database import Store
from forensic.instructions import Agreement
from forensic.kinds import KINDS, Kind
from forensic.methods import AUTO
from forensic.methods.protocol import Method
from forensic.page import Entry, Writing

_OTHER_WRITERS = 8


@dataclass(frozen=True, eq=False)
class Procedure:
    """`methods` has, by name, the kind's default, then the `method` asked for and those of the
    calibrations. Every piece is described by all of them.
    """

    store: Store
    workers: Workers
    kind: Kind
    method: Method
    methods: Mapping[str, Method]
    choice: Choice
    progress: Progress | None

    @classmethod
    def of(
        cls,
        store: Store,
        workers: Workers,
        kind: str,
        calibration: str | None,
        progress: Progress | None,
        method: str = AUTO,
        classifier: str | None = None,
    ) -> "Procedure":
        asked = method_for(kind, method, classifier)
        choice = choice_for(store, workers, kind, calibration, progress, method, classifier)
        needed = (method_for(kind), *(each.method for each in choice.loaded), asked)
        methods = {each.name: each for each in needed}
        return cls(store, workers, KINDS[kind], asked, methods, choice, progress)

    def process(self, requests: Iterable[Request], quietly: bool = False) -> Iterator[Processed]:
        jobs = [Describe.of(self.kind.name, each) for each in self.methods.values()]
        use, progress = partial(_described, jobs), None if quietly else self.progress
        return process_pages(
            self.workers, requests, {self.kind.name: use}, progress, cut_sheets=True
        )

    def read(self, made: Processed, place: int = 0) -> Read:
        return self._read(made.result, [each.entry for each in made.value or ()], place)

    def enrolled(self, pages: Sequence[PageResult], quietly: bool = False) -> Iterator[Read]:
        indexes = (Index(self.store, self.kind.name, each) for each in self.methods.values())
        progress = None if quietly else self.progress
        columns = [index.entries(pages, self.workers, progress) for index in indexes]
        for page, *found in zip(pages, *columns, strict=True):
            if why := next((each for each in found if isinstance(each, str)), None):
                yield replace(page, status="unsuitable", reason=why), None
            else:
                yield self._read(page, found, 0)

    def in_agreement(self, made: Processed, others: Sequence[Examined], turn: bool) -> Processed:
        """The page without the marks that others have too, and if wanted the same way up as those.

        Marks in common, such as a form's, would pass for a hand in common.
        """
        page = made.result
        if not made.value or not others or any(same_place(page, each.page) for each in others):
            return made
        first = made.value[0]
        found = self.kind.agreement(first.entry, first.to_page, [each.entry for each in others])
        if found and not (turn and (page.instructions is None or page.instructions.turn is None)):
            found = Agreement(found.shared) if found.shared else None
        if not found:
            return made
        again = Request.of(page, Source(page.file, made.data))
        again = replace(again, exhibit=page.exhibit, item=page.item, sample=page.sample)
        return next(self.process([replace(again, agreement=found)], quietly=True))

    def examination(
        self,
        task: Literal["identify", "compare"],
        used: Iterable[str | None],
        questioned: Sequence[PageResult] = (),
        known: Sequence[PageResult] = (),
    ) -> Examination:
        """`used` has, for each result, the id of the calibration that gave it, or None."""
        examined = {page.sha256 for page in (*questioned, *(known if task == "compare" else ()))}
        # The first-ranked writer is the one whom the others are set against.
        subjects = {page.candidates[0].writer for page in questioned if page.candidates} or {
            page.writer or "" for page in known
        }
        with self.store.reading() as db:
            others = samples.one_each(db, self.kind.name, _OTHER_WRITERS, subjects)
            entries, head = audit.head(db)
            synthetic = samples.is_synthetic(db)
        others = [page for page in others if page.sha256 not in examined]
        loaded = {each.record.id: each for each in self.choice.loaded[::-1]}
        ids = [each for each, _ in Counter(filter(None, used)).most_common()]
        # One that was tried and covered nothing is still the lab's calibration.
        first = loaded[ids[0]] if ids else next(iter(self.choice.loaded), None)
        method = first.method if first and task == "compare" else self.method
        return Examination(
            task,
            version(),
            method.name,
            method.classifier,
            method.model_id,
            tuple(questioned),
            tuple(known),
            tuple(_unnamed(page, number) for number, page in enumerate(others, 1)),
            calibration=_without_names(first.record) if first else None,
            calibration_needed=self.choice.needed,
            synthetic=synthetic,
            audit_head=head if entries else None,
            calibrations=tuple(_without_names(loaded[each].record) for each in ids),
            libraries=library_versions(),
            code_digest=code_digest(),
        )

    def _read(self, page: PageResult, entries: Sequence[Entry], place: int) -> Read:
        if not entries:
            return page, None
        by_method = dict(zip(self.methods, entries, strict=True))
        return page, Examined.of(page, by_method, self.kind, place)


def _described(jobs: Sequence[Describe], writing: Writing) -> list[Described]:
    return [job(writing) for job in jobs]


def _unnamed(page: PageResult, number: int) -> PageResult:
    """An examination leaves the lab in reports and exports, so it names only its parties."""
    name = f"other writer {number}"
    return replace(page, file=f"a page of {name}", writer=name, sample=None, warnings=())


def _without_names(record: CalibrationRecord) -> CalibrationRecord:
    """The reasons for passing pages over name their files, and so their writers."""
    reason = "A reference page could not be used; the lab's record of the calibration says why."
    return replace(record, passed_over=(reason,) * len(record.passed_over))
