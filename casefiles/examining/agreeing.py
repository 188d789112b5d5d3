"""Questioned pages, read again where the known pages show that something on them must change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from casefiles.batch import Progress, Source, Workers
from casefiles.examining.suspects import Suspect, same_place
from casefiles.pages.describing import Describe
from casefiles.pages.processing import Processed, Request, process_pages
from forensic.instructions import Agreement
from forensic.kinds import KINDS
from forensic.page import Entry


def in_agreement(
    workers: Workers,
    requests: Sequence[Request],
    describe: Mapping[str, Describe],
    suspects: Sequence[Suspect],
    progress: Progress | None,
) -> Iterator[Processed]:
    """As `process_pages`, less the marks that known pages share, and the same way up as those."""
    known = [entry for suspect in suspects for entry in suspect.entries]
    places = [page for suspect in suspects for page, _ in suspect.read]
    for made in process_pages(workers, requests, describe, progress, cut_sheets=True):
        page = made.result
        apart = made.value and not any(same_place(page, other) for other in places)
        if apart and (agreement := _agreement(made, known)):
            again = Request.of(page, Source(page.file, made.data))
            again = replace(again, exhibit=page.exhibit, item=page.item, agreement=agreement)
            yield from process_pages(workers, [again], describe)
        else:
            yield made


def _agreement(made: Processed, known: Sequence[Entry]) -> Agreement | None:
    page = made.result
    found = KINDS[page.kind].agreement(made.value.entry, made.value.to_page, known)
    if found and page.instructions and page.instructions.turn is not None:
        return Agreement(found.shared) if found.shared else None
    return found
