"""Weighing each questioned page against particular writers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from casefiles.batch import Progress, Workers
from casefiles.examining.calibration import InForce, in_force
from casefiles.examining.context import examination_of
from casefiles.known.index import Index
from casefiles.pages.describing import Describe, method_for
from casefiles.pages.kinds import files_in, kind_to_examine
from casefiles.pages.processing import Request, page_name, process_pages
from casefiles.records import Comparison, Examination, PageResult
from casefiles.regions import overlap
from casefiles.store import samples
from casefiles.store.database import Store
from casefiles.store.names import name_key
from forensic.kinds import KINDS, MIXED_KINDS
from forensic.methods.protocol import Entry
from recognition.support.errors import InputError, UsageError


@dataclass
class _Suspect:
    """A writer's known pages that can be used, their entries, and the pages that cannot."""

    name: str
    pages: list[PageResult] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    unused: list[PageResult] = field(default_factory=list)

    def add(self, page: PageResult, entry: Entry | None) -> None:
        page = replace(page, writer=self.name)
        if entry is None:
            self.unused.append(page)
        # The same page twice is no more writing than once.
        elif not any(_same_writing(page, other) for other in self.pages):
            self.pages.append(page)
            self.entries.append(entry)


def compare(
    store: Store,
    workers: Workers,
    questioned: Sequence[Request],
    writers: Sequence[str],
    known: Sequence[Request],
    progress: Progress | None,
) -> Examination:
    """`writers` are enrolled; `known` are other files, each request naming its writer."""
    if not writers and not known:
        raise UsageError("There is no one to compare with. Give --writer NAME or --known PATH.")
    with store.reading() as db:
        enrolled = [page for name in writers for page in samples.of_enrolled_writer(db, name)]
    kinds = () if known else {page.kind for page in enrolled}
    kind = kind_to_examine(kinds, (request.source for request in questioned))
    index = Index(store, kind, method_for(kind))
    force = in_force(store, kind, index.method)
    suspects = _suspects(index, workers, enrolled, known, progress)
    results = []
    for page in process_pages(workers, questioned, Describe.by(kind, index.method), progress):
        result = page.result
        if page.value:
            found = tuple(_weighed(result, page.value.entry, each, force) for each in suspects)
            result = replace(result, comparisons=found)
        results.append(result)
    pages = [page for suspect in suspects for page in (*suspect.pages, *suspect.unused)]
    return examination_of("compare", index, force, results, pages)


def _suspects(
    index: Index,
    workers: Workers,
    enrolled: Sequence[PageResult],
    known: Sequence[Request],
    progress: Progress | None,
) -> list[_Suspect]:
    suspects: dict[str, _Suspect] = {}

    def suspect(page: PageResult) -> _Suspect:
        return suspects.setdefault(name_key(page.writer or ""), _Suspect(page.writer or ""))

    for page in enrolled:
        suspect(page)
    usable = [page for page in enrolled if page.kind == index.kind]
    for page, entry in zip(usable, index.entries(usable, workers, progress), strict=True):
        if isinstance(entry, Entry):
            suspect(page).add(page, entry)
        else:
            suspect(page).add(replace(page, status="unsuitable", reason=entry), None)
    for made in process_pages(workers, known, Describe.by(index.kind, index.method), progress):
        suspect(made.result).add(made.result, made.value and made.value.entry)
    for each in suspects.values():
        if not each.entries:
            why = each.unused[0].reason if each.unused else MIXED_KINDS
            raise InputError(f"There is no usable known writing for '{each.name}'. {why}")
    return list(suspects.values())


def _weighed(page: PageResult, entry: Entry, suspect: _Suspect, force: InForce) -> Comparison:
    warnings = list(_cautions(suspect, force))
    if twin := next((known for known in suspect.pages if _same_writing(page, known)), None):
        warnings.append(
            f"The questioned page is itself one of the known pages ({page_name(twin)}), so no "
            "likelihood ratio is given. Compare it with other writing."
        )
    if force.calibration is None:
        score = KINDS[page.kind].score(entry, suspect.entries)
        return Comparison(suspect.name, round(score, 4), warnings=(*warnings, force.needed or ""))
    from forensic import evidence

    involved = force.involved(suspect.name, (page, *suspect.pages))
    found = force.calibration.weigh(entry, suspect.entries, involved)
    if page.sha256 in force.calibration.hashes and not twin:
        warnings.append(
            "The questioned file is in the reference population, so the validation figures do not "
            "hold for it. Calibrate without it."
        )
    bare = Comparison(suspect.name, round(found.score, 4), warnings=(*warnings, *found.warnings))
    if twin or found.log10_lr is None:
        return bare
    ratio = round(found.log10_lr, 2) + 0.0  # Never minus zero.
    return replace(bare, log10_lr=ratio, bounded=found.bounded, verbal=evidence.verbal(ratio))


def _cautions(suspect: _Suspect, force: InForce) -> Iterator[str]:
    for page in suspect.unused:
        yield f"A known page was left out. {page.reason}"
    # One short page among several is no weakness of the known writing as a whole.
    for warning in suspect.pages[0].warnings:
        if all(page.warnings for page in suspect.pages):
            yield f"Known page {page_name(suspect.pages[0])}: {warning}"
    if force.involved(suspect.name, suspect.pages):
        yield (
            f"'{suspect.name}' is in the reference population, which should hold only other "
            "writers. They were set aside for this score, but took part in the fitting. "
            "Calibrate without them."
        )


def _same_writing(first: PageResult, second: PageResult) -> bool:
    same_page = second.sha256 in files_in(first) and first.page == second.page
    return same_page and overlap(first.region, second.region)
