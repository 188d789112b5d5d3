"""Reading the examiner's work into a case, brought up to date with later corrections and scales."""

import hashlib
import math
import sqlite3
from dataclasses import replace
from typing import Any, TypeVar

from casefiles.records import Case, Grouping
from casefiles.regions import contains
from casefiles.store import instructions, parts
from casefiles.store.serial import from_plain, to_json
from casefiles.work_records import (
    Chart,
    Conclusion,
    Correction,
    Cutting,
    Instructed,
    Item,
    PairDecision,
    Particulars,
    Point,
    Review,
    Scale,
    Sheet,
    TableReading,
    TableView,
)

OnSheet = TypeVar("OnSheet", bound=Sheet)

_FINE = 20  # Pixels to the millimetre, below which a hundredth of one would be false precision.


def with_work(db: sqlite3.Connection, key: str, case: Case) -> Case:
    kept = parts.of_case(db, key)

    def records(kind: type, part: str) -> tuple[Any, ...]:
        return tuple(from_plain(kind, each) for each in kept[part])

    case = replace(
        case,
        particulars=next(iter(records(Particulars, "particulars")), Particulars()),
        corrections=records(Correction, "correction"),
        groupings=records(Grouping, "grouping"),
        conclusions=records(Conclusion, "conclusion"),
        scales=tuple(_on_exhibit(case, each) for each in records(Scale, "scale")),
        items=tuple(
            replace(_on_exhibit(case, each), writer=each.writer) for each in records(Item, "item")
        ),
    )
    case = replace(
        case,
        readings=tuple(_reading(case, each) for each in records(TableReading, "reading")),
        views=tuple(_view(case, each) for each in records(TableView, "view")),
        charts=tuple(_chart(case, each) for each in records(Chart, "chart")),
        pairs=tuple(_pair(case, each) for each in records(PairDecision, "pair")),
    )
    instructed = (
        Instructed(sha256, page, given)
        for sha256 in files_of(case)
        for page, given in sorted(instructions.of_file(db, sha256).items())
    )
    case = replace(case, instructed=tuple(instructed))
    for review in records(Review, "review"):
        return replace(case, review=replace(review, current=review.basis == review_basis(db, key)))
    return case


def sheets_used(case: Case) -> list[Sheet]:
    """Each part of the examiner's work that lies on a sheet."""
    return [
        *case.items,
        *case.scales,
        *case.readings,
        *(each.cutting for view in case.views for each in view.transparencies),
        *(cutting for chart in case.charts for row in chart.rows for cutting in row.cuttings),
        *(cutting for pair in case.pairs for cutting in (pair.questioned, pair.known)),
    ]


def files_of(case: Case) -> dict[str, str]:
    """The name of each file that the case rests on, by its hash."""
    known = [page for made in case.examinations for page in made.known]
    known += [page for made in case.groupings for page in made.pages]
    files = {page.sha256: page.file for page in known if page.sha256}
    files |= {sheet.sha256: sheet.file for sheet in sheets_used(case)}
    return files | {exhibit.sha256: exhibit.file for exhibit in case.exhibits}


def review_basis(db: sqlite3.Connection, key: str) -> str:
    """A hash of what a reviewer agrees with: the opinion, and all that it rests on."""
    kept = parts.of_case(db, key)
    queries = (
        "SELECT opinion FROM cases WHERE key = ?",
        "SELECT count(*) FROM examinations WHERE case_key = ?",
        "SELECT count(withdrawn) FROM exhibits WHERE case_key = ?",
    )
    basis = [db.execute(query, (key,)).fetchone()[0] for query in queries]
    basis += [kept[part] for part in ("conclusion", "chart", "pair", "view", "reading", "scale")]
    basis += [kept["item"], [each for each in kept["correction"] if each["exhibit"]]]
    basis += [each["id"] for each in kept["grouping"]]
    return hashlib.sha256(to_json(basis).encode()).hexdigest()


def ruler_scale(case: Case, sheet: Sheet) -> Point | None:
    """Pixels to the millimetre, if the examiner has set the sheet's scale from a ruler."""
    for scale in case.scales:
        if (scale.sha256, scale.page) == (sheet.sha256, sheet.page):
            return (round(math.dist(*scale.points) / scale.length_mm, 4),) * 2
    return None


def _on_exhibit(case: Case, sheet: OnSheet) -> OnSheet:
    """With the label and the writer that its exhibit has now."""
    if sheet.exhibit is None:
        return sheet
    holding = [each for each in case.exhibits if each.sha256 == sheet.sha256]
    named = [each for each in holding if sheet.exhibit in (each.label, *each.former_labels)]
    exhibit = (named or holding)[-1]
    return replace(sheet, exhibit=exhibit.label, writer=exhibit.writer)


def _cutting(case: Case, cutting: Cutting) -> Cutting:
    """The smallest item that holds its centre says whose it is, since a sheet may hold several."""
    cutting = _on_exhibit(case, cutting)
    x, y, width, height = cutting.region or (0, 0, 0, 0)
    holding = [
        item
        for item in case.items
        if (item.sha256, item.page) == (cutting.sha256, cutting.page)
        and contains(item.region, item.outline, (x + width / 2, y + height / 2))
        and width * height <= 4 * item.region.width * item.region.height
    ]
    # An item's own box need not have its centre inside the outline.
    holding = [
        item for item in case.items if (item.sha256, item.page, item.region) == _place(cutting)
    ] or holding
    item = min(holding, key=lambda each: each.region.width * each.region.height, default=None)
    return replace(
        cutting,
        item=item.label if item else None,
        writer=(item or cutting).writer,
        pixels_per_mm=ruler_scale(case, cutting) or cutting.pixels_per_mm,
    )


def _place(cutting: Cutting) -> tuple[object, ...]:
    return cutting.sha256, cutting.page, cutting.region


def _reading(case: Case, reading: TableReading) -> TableReading:
    ruler = ruler_scale(case, reading)
    scale = ruler or reading.pixels_per_mm
    across, down = scale or (1, 1)
    points = [complex(x / across, y / down) for x, y in reading.points]
    if len(points) == 2:
        value, unit = abs(points[1] - points[0]), "mm" if scale else "pixels"
    else:
        turn = (points[2] - points[1]) / (points[0] - points[1])
        value, unit = abs(math.degrees(math.atan2(turn.imag, turn.real))), "degrees"
    return replace(
        _on_exhibit(case, reading),
        value=round(value, 2 if unit == "mm" and across >= _FINE else 1),
        unit=unit,
        pixels_per_mm=scale,
        scale_from="ruler" if ruler else "file" if scale else None,
    )


def _view(case: Case, view: TableView) -> TableView:
    laid = (replace(each, cutting=_cutting(case, each.cutting)) for each in view.transparencies)
    return replace(view, transparencies=tuple(laid))


def _chart(case: Case, chart: Chart) -> Chart:
    rows = (
        replace(row, cuttings=tuple(_cutting(case, each) for each in row.cuttings))
        for row in chart.rows
    )
    return replace(chart, rows=tuple(rows))


def _pair(case: Case, pair: PairDecision) -> PairDecision:
    return replace(
        pair, questioned=_cutting(case, pair.questioned), known=_cutting(case, pair.known)
    )
