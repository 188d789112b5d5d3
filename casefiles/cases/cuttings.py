"""Cuttings as a caller names them, made into ones that can be traced to a file and a place."""

import math
import sqlite3
from dataclasses import replace
from typing import NoReturn

from casefiles.cases.sheets import Extents, find_sheet, item_named, naming
from casefiles.cases.work import sheets_used
from casefiles.explaining.subject import PAIRS, Subject, id_of_pair
from casefiles.records import Case, Originals, PageResult
from casefiles.work_records import Cutting, Sheet, SuggestedPair
from recognition.support.errors import InputError, UsageError


def checked_cutting(
    db: sqlite3.Connection, case: Case, extents: Extents, cutting: Cutting, examined: bool = False
) -> Cutting:
    """The file and the scale come from the lab, never from the caller.

    A sheet that has since been withdrawn is still good where the case's work already uses it or,
    with `examined`, where an examination did.
    """
    if cutting.item and cutting.exhibit is None and cutting.sample is None:
        item = item_named(case, cutting.item)
        cutting = replace(cutting, region=cutting.region or item.region, **naming(item))
    used = sheets_used(case)
    if examined:
        pages = (page for made in case.examinations for page in (*made.questioned, *made.known))
        used += map(_sheet_of, pages)
    place = _place(cutting)
    sheet = next((each for each in used if _place(each) == place), None) or find_sheet(
        db, case, cutting.exhibit, cutting.page, cutting.sample
    )
    if not isinstance(cutting.turn, int | float) or not math.isfinite(cutting.turn):
        raise UsageError(f"A cutting cannot be turned by {cutting.turn!r}. Give degrees.")
    return Cutting(
        extents.region(sheet, cutting.region),
        turn=round(cutting.turn % 360.0, 2),
        flip=bool(cutting.flip),
        pixels_per_mm=extents.of(sheet).pixels_per_mm,
        **naming(sheet, writer=_sheets_writer(db, sheet)),
    )


def suggested_pairs(
    case: Case, examination: int, questioned: int, writer: str, read: Originals
) -> list[SuggestedPair]:
    from casefiles.explaining.explainer import Explainer

    def fail(page: PageResult, error: InputError) -> NoReturn:
        raise error

    subject = Subject.in_case(case, examination, questioned, writer)
    # The support picture, for which the other writers' pages are read, is not wanted here.
    explained = Explainer(read, fail).explain(replace(subject, others=(), model_id=""), PAIRS)
    assert explained is not None  # A page that cannot be opened has raised.
    found, decided = explained.explanation, {each.id: each.accepted for each in case.pairs}
    return [
        SuggestedPair(
            Cutting(pair.questioned.on_page, **naming(_sheet_of(subject.questioned))),
            Cutting(pair.known.on_page, **naming(_sheet_of(subject.known[pair.known_page]))),
            alike,
            pair.label,
            decided.get(id_of_pair(pair, subject.questioned, subject.known)),
        )
        for alike, tiled in ((True, found.most_alike), (False, found.least_alike))
        for pair in (each.pair for each in tiled)
    ]


def _sheet_of(page: PageResult) -> Sheet:
    return Sheet(
        exhibit=page.exhibit,
        sample=page.sample,
        page=page.page,
        file=page.file,
        sha256=page.sha256 or "",
        writer=page.writer,
    )


def _place(sheet: Sheet) -> tuple[object, ...]:
    return sheet.exhibit, sheet.sample, sheet.page, sheet.sha256


def _sheets_writer(db: sqlite3.Connection, sheet: Sheet) -> str | None:
    """An exhibit's writer is looked up at each reading of the case, so only a sample's is kept."""
    query = "SELECT name FROM samples JOIN writers ON writers.id = writer WHERE samples.id = ?"
    row = db.execute(query, (sheet.sample,)).fetchone()
    return row and row[0]
