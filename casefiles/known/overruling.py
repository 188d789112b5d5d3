"""Keeping the examiner's instructions for a page, and describing its enrolled writing afresh."""

import hashlib
from dataclasses import replace
from pathlib import Path

from casefiles.batch import Source, Workers
from casefiles.batch.sources import Input, readable
from casefiles.known.copies import COPY_WARNING
from casefiles.pages.kinds import count_pages
from casefiles.pages.processing import Request, page_name, process_pages
from casefiles.records import Exhibit, PageResult
from casefiles.store import audit, instructions, samples
from casefiles.store.database import Store
from forensic.instructions import Instructions
from forensic.kinds import KINDS, kind_of
from forensic.page import Writing
from recognition.support.errors import UsageError


def instruct(
    store: Store,
    workers: Workers,
    file: Input | Exhibit | PageResult,
    number: int | None,
    instructed: Instructions | None,
    reason: str,
) -> None:
    """The file is kept as an original, so that the log can always be checked against it."""
    source, instructed = _source(store, file), instructed or Instructions()
    if number is None:
        number = file.page if isinstance(file, PageResult) else 1
    data = source.read()
    sha256, kind = hashlib.sha256(data).hexdigest(), kind_of(data)
    page = PageResult(source.name, number, sha256=sha256, kind=kind.name)
    if not kind.has_pixels:
        raise UsageError(
            f"{page.file}: {kind.noun} is not cleaned, so there is nothing to overrule."
        )
    if instructed.keep:
        raise UsageError("An outline to keep is a marked item. Mark it in a case instead.")
    with store.reading() as db:
        if instructions.of_file(db, sha256).get(number, Instructions()) == instructed:
            return
        enrolled = samples.of_page(db, page)
        kept = db.execute("SELECT pages FROM originals WHERE sha256 = ?", (sha256,)).fetchone()
    if not 1 <= number <= (pages := kept[0] if kept else count_pages(data, page)):
        raise UsageError(f"{page.file}: there is no page {number}. Give one from 1 to {pages}.")
    requests = [
        Request.of(replace(each, instructions=instructed or None), Source(each.file, data))
        for each in enrolled
    ]
    afresh = [each.result for each in process_pages(workers, requests, dict.fromkeys(KINDS, _look))]
    with store.writing(create=True) as db:
        audit.record(
            db,
            "instruct",
            file=page_name(page),
            sha256=store.originals.keep(data),
            size=len(data),
            pages=pages,
            page=number,
            record=instructed.as_json() or None,
            reason=readable(reason).strip(),
        )
        for sample, result in zip(enrolled, afresh, strict=True):
            # What enrolment found among the other pages is no part of this page's cleaning.
            copies = (each for each in sample.warnings if each.startswith(COPY_WARNING))
            cleaned = (result.reason,) if result.reason else result.warnings
            found = {"amount": result.amount or 0, "warnings": (*cleaned, *copies)}
            if any(getattr(sample, name) != value for name, value in found.items()):
                audit.record(db, "clean again", sample=sample.sample, file=sample.file, **found)


def _source(store: Store, file: Input | Exhibit | PageResult) -> Source:
    if isinstance(file, Exhibit | PageResult):
        if file.sha256 and store.originals.path(file.sha256).exists():
            return Source(file.file, store.originals.read(file.sha256))
        raise UsageError(f"{file.file}: the lab does not hold this file. Give its path instead.")
    return file if isinstance(file, Source) else Source.at(Path(file))


def _look(writing: Writing) -> None:
    """Cleaning the page has told all that is asked here: its amount and its warnings."""
