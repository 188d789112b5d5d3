"""Enrolling pages. Each is on the disk, and in the audit log, before its result is given."""

import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from casefiles.batch import Progress, Workers
from casefiles.known.copies import CopyWatch
from casefiles.known.index import key_of
from casefiles.pages.describing import Describe
from casefiles.pages.processing import Processed, Request, failed, page_name, process_pages
from casefiles.records import PageResult
from casefiles.regions import overlap, region_text
from casefiles.store import audit, samples
from casefiles.store.cache import FeatureCache
from casefiles.store.database import Store
from casefiles.store.names import name_key
from forensic.kinds import KINDS
from recognition.support.errors import InputError


def enroll(
    store: Store, workers: Workers, requests: Sequence[Request], progress: Progress | None
) -> Iterator[PageResult]:
    """Pages that are enrolled already are not decoded again, so a second run resumes the first."""
    store.require_writable()

    def settled(page: PageResult) -> Processed | None:
        with store.reading() as db:
            # A page that conflicts as a whole may be a sheet, whose parts are enrolled.
            if (earlier := _earlier(db, page)) is None or earlier.status != "ok":
                return None
            query = "SELECT pages FROM originals WHERE sha256 = ?"
            return Processed(earlier, pages=db.execute(query, (page.sha256,)).fetchone()[0])

    uses = {kind: Describe(kind) for kind in KINDS}
    watch_of = cache(partial(CopyWatch, store, workers))
    checked = None
    for page in process_pages(workers, requests, uses, progress, settled, cut_sheets=True):
        if page.value is not None:
            yield _add(store, page, watch_of(page.result.kind))
            continue
        if page.result.sample is not None and page.result.sha256 != checked:
            checked = page.result.sha256 or ""
            if store.originals.fault(checked):
                with store.writing() as db:
                    store.restore(db, page.result.file, checked, page.data)
        yield page.result


def _earlier(db: sqlite3.Connection, page: PageResult) -> PageResult | None:
    """The result for a page that is enrolled already: the same again, or a refusal."""
    for sample in samples.of_page(db, page):
        if not overlap(sample.region, page.region):
            continue
        if name_key(sample.writer or "") != name_key(page.writer or ""):
            conflict = f"for '{sample.writer}', and writing has only one writer"
        elif sample.kind != page.kind:
            conflict = f"as another kind ({sample.kind})"
        elif sample.region != page.region:
            conflict = f"with another region ({region_text(sample.region) or 'the whole page'})"
        else:
            return replace(sample, file=page.file)
        reason = (
            f"{page_name(page)}: already enrolled {conflict}. "
            f"If that is wrong, withdraw sample {sample.sample} ({sample.file}) first."
        )
        return failed(page, InputError(reason))
    return None


def _add(store: Store, page: Processed, watch: CopyWatch) -> PageResult:
    result, described = page.result, page.value
    result = replace(result, warnings=(*result.warnings, *watch.warnings(result, described.entry)))
    with store.writing() as db:
        # Another command, or an earlier file of this one, may have brought the same page.
        if earlier := _earlier(db, result):
            return earlier
        name = result.writer or ""
        writer = samples.writer_row(db, name)
        result = replace(
            result,
            writer=writer["name"] if writer else name,
            sample=_next_id(db, "samples"),
            added=True,
        )
        audit.record(
            db,
            "enroll",
            sample=result.sample,
            writer=result.writer,
            writer_id=writer["id"] if writer else _next_id(db, "writers"),
            key=name_key(name),
            file=result.file,
            sha256=store.originals.keep(page.data),
            size=len(page.data),
            pages=page.pages,
            page=result.page,
            region=region_text(result.region),
            kind=result.kind,
            amount=result.amount,
            warnings=result.warnings,
        )
    FeatureCache(store.cache, described.method, described.model_id).put(
        key_of(result), described.entry
    )
    watch.add(result, described.entry)
    return result


def _next_id(db: sqlite3.Connection, table: str) -> int:
    return int(db.execute(f"SELECT coalesce(max(id), 0) + 1 FROM {table}").fetchone()[0])
