"""Comparison charts, and decisions on the software's letter pairs. `Lab.cases.charts`."""

import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import get_args

from casefiles.cases.cuttings import checked_cutting, suggested_pairs
from casefiles.cases.register import case_key, prose, read_case
from casefiles.cases.sheets import Extents, as_point, one_of
from casefiles.records import Case
from casefiles.regions import pair_id
from casefiles.store import parts
from casefiles.store.database import Store
from casefiles.work_records import (
    Arrow,
    Chart,
    ChartRow,
    Cutting,
    Observation,
    PairDecision,
    SuggestedPair,
    Verdict,
)
from recognition.support.errors import UsageError

_MOST_ROWS, _MOST_CUTTINGS = 200, 40


class Charts:
    """Every saving of a chart is logged whole, so earlier states can be read in the audit log."""

    def __init__(self, store: Store, extents: Extents) -> None:
        self._store, self._extents = store, extents

    def put(
        self,
        number: str,
        title: str,
        rows: Sequence[ChartRow] = (),
        *,
        id: int | None = None,
        revision: int | None = None,
    ) -> Chart:
        """Keep a new chart, or replace one.

        Args:
            number: The case's number.
            title: What the chart shows.
            rows: Its rows, in order.
            id: The chart to replace. Without it, a new one is made.
            revision: The revision that these rows were made from. If the chart has been saved
                since, they are refused, so that one window does not undo another's work.
        """
        if len(rows) > _MOST_ROWS or any(len(row.cuttings) > _MOST_CUTTINGS for row in rows):
            raise UsageError(
                f"A chart holds {_MOST_ROWS} rows of {_MOST_CUTTINGS} cuttings at most. Split it."
            )
        with self._store.reading() as db:
            case, numbers = read_case(db, number), count(1)
            checked = tuple(self._row(db, case, row, numbers) for row in rows)
        with self._store.writing() as db:
            case, key = read_case(db, number), case_key(db, number)
            chart = Chart(id or parts.next_id(db, key, "chart"), prose(title), checked)
            if id is not None:
                earlier = _numbered(case, id)
                if revision not in (None, earlier.revision):
                    raise UsageError(
                        f"Chart {id} has been changed elsewhere since it was opened here. "
                        "Open it again, and repeat the change."
                    )
                if parts.holds(db, key, "chart", replace(chart, revision=earlier.revision)):
                    return earlier
                chart = replace(chart, revision=earlier.revision + 1)
            parts.put(db, key, "chart", chart)
            return _numbered(read_case(db, number), chart.id)

    def remove(self, number: str, id: int) -> None:
        """Take a chart out of the case and its report. It stays in the audit log.

        Args:
            number: The case's number.
            id: The chart's id.
        """
        with self._store.writing() as db:
            parts.remove(db, case_key(db, number), "chart", _numbered(read_case(db, number), id).id)

    def suggested(
        self, number: str, examination: int, writer: str, *, questioned: int = 0
    ) -> list[SuggestedPair]:
        """The letter pairs that the report shows for one comparison, and any that were rejected.

        Args:
            number: The case's number.
            examination: The examination's number.
            writer: The writer compared.
            questioned: The place of the page or item among the examination's `questioned`, from 0.
        """
        with self._store.reading() as db:
            case = read_case(db, number)
        return suggested_pairs(case, examination, questioned, writer, self._store.originals.read)

    def decide(
        self, number: str, questioned: Cutting, known: Cutting, accepted: bool | None
    ) -> None:
        """Accept or reject a pair that the software suggested. A rejected one leaves the report.

        Args:
            number: The case's number.
            questioned: The pair's questioned cutting, as `suggested` gives it.
            known: Its known cutting.
            accepted: True or False. None takes an earlier decision back.
        """
        with self._store.writing() as db:
            case, key = read_case(db, number), case_key(db, number)
            first, second = (
                checked_cutting(db, case, self._extents, each, examined=True)
                for each in (questioned, known)
            )
            name = pair_id(*((each.sha256, each.page, each.region) for each in (first, second)))
            if accepted is None:
                parts.remove(db, key, "pair", name)
            else:
                parts.put(db, key, "pair", PairDecision(name, first, second, bool(accepted)))

    def _row(
        self, db: sqlite3.Connection, case: Case, row: ChartRow, numbers: Iterator[int]
    ) -> ChartRow:
        cuttings = tuple(checked_cutting(db, case, self._extents, each) for each in row.cuttings)
        observations = (
            Observation(
                one_of(each.verdict, get_args(Verdict), "verdict"),
                prose(each.text),
                tuple(_arrow(arrow, cuttings) for arrow in each.arrows),
                next(numbers),
            )
            for each in row.observations
        )
        return ChartRow(prose(row.title), cuttings, tuple(observations))


def _arrow(arrow: Arrow, cuttings: Sequence[Cutting]) -> Arrow:
    """Its head must lie on the cutting. Its tail is drawn in to the cutting's edge."""
    if not 0 <= arrow.cutting < len(cuttings):
        raise UsageError(
            f"An arrow is on cutting {arrow.cutting}, and its row has {len(cuttings)}, "
            "counted from 0. Put it on one of them."
        )
    left, top, width, height = cuttings[arrow.cutting].region or (0, 0, 0, 0)
    (x, y), head = as_point(arrow.tail), as_point(arrow.head)
    if not (left <= head[0] <= left + width and top <= head[1] <= top + height):
        raise UsageError(
            f"An arrow points at {head[0]:g},{head[1]:g}, which is outside its cutting. "
            "Give the point in pixels of the page."
        )
    tail = as_point((min(max(x, left), left + width), min(max(y, top), top + height)))
    return Arrow(arrow.cutting, tail, head)


def _numbered(case: Case, id: int) -> Chart:
    for chart in case.charts:
        if chart.id == id:
            return chart
    raise UsageError(f"Case '{case.number}' has no chart {id}. It may have been removed.")
