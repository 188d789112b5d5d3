"""The known writing of each writer in a comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from casefiles.batch import Progress, Workers
from casefiles.known.index import Index
from casefiles.pages.describing import Describe
from casefiles.pages.kinds import files_in
from casefiles.pages.processing import Request, page_name, process_pages
from casefiles.records import PageResult
from casefiles.regions import overlap, shared_share
from casefiles.store.names import name_key
from forensic.kinds import KINDS, MIXED_KINDS
from forensic.page import Entry
from recognition.support.errors import InputError

Known = tuple[PageResult, Entry]

_TOUCHING = 0.1  # Items drawn around neighbouring lines share a margin, and not their writing.


@dataclass
class Suspect:
    """`read` has every page that has an entry, and `unused` the pages that have none.

    `weighed` are those that count, and `left_out` says why each of the others does not.
    """

    name: str
    read: list[Known] = field(default_factory=list)
    unused: list[PageResult] = field(default_factory=list)
    weighed: list[Known] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @property
    def pages(self) -> list[PageResult]:
        return [page for page, _ in self.weighed]

    @property
    def entries(self) -> list[Entry]:
        return [entry for _, entry in self.weighed]

    def add(self, page: PageResult, entry: Entry | None) -> None:
        if entry is None:
            self.unused.append(replace(page, writer=self.name))
        # The same page twice is no more writing than once.
        elif not any(same_place(page, other) for other, _ in self.read):
            self.read.append((replace(page, writer=self.name, hands=entry.hands), entry))

    def settle(self, kind: str) -> None:
        """Leave out doubtful pages if there are others, and the lesser of two copies."""
        sound = [each for each in self.read if not each[1].doubts] or self.read
        self.left_out = [page.reason or "" for page in self.unused]
        self.left_out += (
            f"{page_name(page)}: {entry.doubts[0]}"
            for page, entry in self.read
            if entry.doubts and sound is not self.read
        )
        fullest = sorted(sound, key=lambda each: -each[1].amount)
        holding = KINDS[kind].copy_finder([entry for _, entry in fullest]) if sound[1:] else None
        copies = []
        for at, (page, entry) in enumerate(fullest):
            if holding and (earlier := [other for other in holding(entry) if other < at]):
                copies.append(page)
                twin = page_name(fullest[earlier[0]][0])
                self.left_out.append(f"{page_name(page)}: the same writing as {twin}.")
        self.weighed = [each for each in sound if each[0] not in copies]

    def cautions(self) -> Iterator[str]:
        for reason in self.left_out:
            yield f"A known page was left out. {reason}"
        # One short page among several is no weakness of the known writing as a whole.
        if all(page.warnings for page in self.pages):
            first = self.pages[0]
            yield from (f"Known page {page_name(first)}: {warning}" for warning in first.warnings)


def gather_suspects(
    index: Index,
    workers: Workers,
    enrolled: Sequence[PageResult],
    known: Sequence[Request],
    progress: Progress | None,
) -> list[Suspect]:
    suspects: dict[str, Suspect] = {}

    def suspect(page: PageResult) -> Suspect:
        return suspects.setdefault(name_key(page.writer or ""), Suspect(page.writer or ""))

    for page in enrolled:
        suspect(page)
    marked = {request.sample for request in known}  # Such a page's items stand for it.
    usable = [page for page in enrolled if page.kind == index.kind and page.sample not in marked]
    for page, entry in zip(usable, index.entries(usable, workers, progress), strict=True):
        if isinstance(entry, Entry):
            suspect(page).add(page, entry)
        else:
            suspect(page).add(replace(page, status="unsuitable", reason=entry), None)
    describe = Describe.by(index.kind, index.method)
    for made in process_pages(workers, known, describe, progress, cut_sheets=True):
        suspect(made.result).add(made.result, made.value and made.value.entry)
    for each in suspects.values():
        if not each.read:
            why = each.unused[0].reason if each.unused else MIXED_KINDS
            raise InputError(f"There is no usable known writing for '{each.name}'. {why}")
        each.settle(index.kind)
    return list(suspects.values())


def same_place(first: PageResult, second: PageResult) -> bool:
    """Whether two results are of overlapping parts of one page of one file."""
    same_page = second.sha256 in files_in(first) and first.page == second.page
    if not (same_page and overlap(first.region, second.region)):
        return False
    if first.item and second.item and first.region and second.region:
        outlines = [
            (page.instructions and page.instructions.keep) or () for page in (first, second)
        ]
        return shared_share(*zip((first.region, second.region), outlines, strict=True)) > _TOUCHING
    return True
