"""Warning, as pages are enrolled, of writing that the lab holds already under another file."""

from collections.abc import Sequence
from itertools import islice
from pathlib import PurePath

from casefiles.batch import Workers
from casefiles.known.index import Index, key_of
from casefiles.pages.describing import method_for
from casefiles.records import PageResult
from casefiles.store import samples
from casefiles.store.database import Store
from casefiles.store.names import name_key
from forensic.kinds import KINDS
from forensic.page import Entry

# How many pages are searched in full: of those that a vote picks, and of the writer's own.
_LIKELIEST, _LIKELIEST_FOR_A_LINE, _OWN = 6, 40, 6
_MOST_DESCRIBED_AGAIN = 30

COPY_WARNING = "When enrolled, this held the same writing as sample"


class CopyWatch:
    """The enrolled pages of one kind, read once and added to as enrolment goes on."""

    def __init__(self, store: Store, workers: Workers, kind: str) -> None:
        self._store, self._kind = store, KINDS[kind]
        self._index = Index(store, kind, method_for(kind))
        self._shortlist = self._kind.copy_shortlist()
        self._samples: list[int] = []
        with store.reading() as db:
            waiting = {key_of(page): page for page in samples.of_kind(db, kind)}
        for key, entry in self._index.cache.read(list(waiting)):
            self.add(waiting.pop(key), entry)
        # After a change of model. The rest wait for the next search, or for 'reindex'.
        latest = list(islice(reversed(waiting.values()), _MOST_DESCRIBED_AGAIN))
        for page, entry in self._index.make(latest, workers, None):
            self.add(page, entry)

    def add(self, page: PageResult, entry: Entry | str) -> None:
        if isinstance(entry, Entry):
            self._shortlist.add(entry.fingerprint)
            self._samples.append(page.sample or 0)

    def warnings(self, page: PageResult, entry: Entry) -> tuple[str, ...]:
        count = _LIKELIEST_FOR_A_LINE if entry.amount < 1.5 else _LIKELIEST
        numbers = [self._samples[at] for at in self._shortlist.likeliest(entry.fingerprint, count)]
        with self._store.reading() as db:
            pages = samples.of_writer(db, page.writer or "")[-_OWN:]
            pages += [each for number in numbers for each in samples.numbered(db, number)]
        by_key = {key_of(each): each for each in pages if each.kind == page.kind}
        known = {k: each for k, each in self._index.cache.read(by_key) if isinstance(each, Entry)}
        found = self._kind.copy_finder(list(known.values()))(entry) if known else []
        return _worded(page, [by_key[key] for at, key in enumerate(known) if at in found])


def _worded(page: PageResult, copied: Sequence[PageResult]) -> tuple[str, ...]:
    """Reports print a page's warnings, so another writer and their file go unnamed."""
    return tuple(
        f"{COPY_WARNING} {each.sample} "
        + (
            f"({PurePath(each.file).name}). A copy adds no evidence: withdraw one of the two."
            if name_key(each.writer or "") == name_key(page.writer or "")
            else "of another writer. Writing has only one writer: withdraw the one that is wrong."
        )
        for each in sorted(copied, key=lambda each: each.sample or 0)
    )
