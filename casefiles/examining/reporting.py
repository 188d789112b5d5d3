"""Giving the report writer what it needs from the lab."""

import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from casefiles.batch import Source
from casefiles.records import Case, Examination, Originals
from casefiles.store import settings
from casefiles.store.database import Store
from casefiles.store.outputs import paper_size
from recognition.support.errors import InputError, UsageError

if TYPE_CHECKING:
    from casefiles.reports import Report


def render(
    store: Store,
    out: Path,
    examinations: Sequence[Examination],
    case: Case | None,
    paper: str | None,
    uploads: Sequence[Source] = (),
) -> "Report":
    """The report that is to be written to `out`."""
    from casefiles.reports import render_report

    files = _files(examinations, case)
    if out.is_file() and hashlib.sha256(out.read_bytes()).hexdigest() in files:
        raise UsageError(f"{out}: this is one of the files examined. Give another name.")
    with store.reading() as db:
        letterhead = settings.letterhead(db)
    return render_report(
        examinations,
        _originals(store, files, uploads),
        case=case,
        audit_head=case.audit_head if case else examinations[0].audit_head,
        templates=store.folder / "templates",
        paper=paper_size(paper),
        letterhead=letterhead,
    )


def _files(examinations: Sequence[Examination], case: Case | None) -> dict[str, str]:
    pages = [page for each in examinations for page in (*each.questioned, *each.known)]
    files = {page.sha256: page.file for page in pages if page.sha256}
    return files | {exhibit.sha256: exhibit.file for exhibit in (case.exhibits if case else ())}


def _originals(store: Store, files: dict[str, str], uploads: Sequence[Source]) -> Originals:
    """Files are taken from the lab if it has them, else from where they were examined."""

    def read(sha256: str) -> bytes:
        with store.reading() as db:
            kept = db.execute("SELECT 1 FROM originals WHERE sha256 = ?", (sha256,)).fetchone()
        if kept or sha256 not in files:
            return store.originals.read(sha256)
        name = files[sha256]
        for source in [each for each in uploads if each.name == name] or [Source.at(Path(name))]:
            if hashlib.sha256(data := source.read()).hexdigest() == sha256:
                return data
        raise InputError(f"{name}: this file has changed since it was examined. Examine it again.")

    return read
