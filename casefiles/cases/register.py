"""Opening, reading and amending cases."""

import json
import sqlite3
from dataclasses import replace

from casefiles.batch.sources import natural_key, readable
from casefiles.records import Case, Examination, Exhibit
from casefiles.store import audit
from casefiles.store.database import Store
from casefiles.store.names import name_key, tidy_name
from casefiles.store.serial import from_plain
from recognition.support.errors import UsageError


def new_case(store: Store, number: str, examiner: str, reviewer: str, request: str) -> Case:
    number = tidy_name(number, "case number")
    particulars = _particulars(examiner, reviewer, request)
    with store.writing(create=True) as db:
        if number_taken := _row(db, number):
            if any(number_taken[name] != value for name, value in particulars.items()):
                raise UsageError(
                    f"There is a case '{number}' already. Give another number, or change that "
                    "case with 'kaippada case edit'."
                )
        else:
            audit.record(db, "case new", case=name_key(number), number=number, **particulars)
        return read_case(db, number)


def edit_case(
    store: Store, number: str, examiner: str | None, reviewer: str | None, request: str | None
) -> Case:
    with store.writing() as db:
        case = read_case(db, number)
        particulars = _particulars(
            case.examiner if examiner is None else examiner,
            case.reviewer if reviewer is None else reviewer,
            case.request if request is None else request,
        )
        if any(getattr(case, name) != value for name, value in particulars.items()):
            audit.record(db, "case edit", case=name_key(number), **particulars)
        return read_case(db, number)


def set_opinion(store: Store, number: str, opinion: str) -> Case:
    opinion = prose(opinion)
    with store.writing() as db:
        case = read_case(db, number)
        covers = len(case.examinations)
        if (opinion, covers) != (case.opinion, case.opinion_covers):
            audit.record(db, "case opinion", case=name_key(number), opinion=opinion, covers=covers)
        return read_case(db, number)


def read_case(db: sqlite3.Connection, number: str) -> Case:
    row = _row(db, number)
    if row is None:
        raise UsageError(f"There is no case '{number}'. 'kaippada case list' shows the cases.")
    query = "SELECT * FROM {} WHERE case_key = ? ORDER BY entry"
    exhibits = (
        replace(from_plain(Exhibit, json.loads(found["record"])), withdrawn=found["withdrawn"])
        for found in db.execute(query.format("exhibits"), (row["key"],))
    )
    examinations = (
        from_plain(Examination, json.loads(found["record"]))
        for found in db.execute(query.format("examinations"), (row["key"],))
    )
    last = db.execute("SELECT * FROM audit WHERE entry = ?", (row["last_entry"],)).fetchone()
    return Case(
        row["number"],
        row["examiner"],
        row["reviewer"],
        row["request"],
        row["opened_at"],
        last["time"],
        last["hash"],
        tuple(exhibits),
        tuple(examinations),
        row["opinion"],
        row["opinion_covers"],
    )


def all_cases(db: sqlite3.Connection) -> list[Case]:
    numbers = sorted((row[0] for row in db.execute("SELECT number FROM cases")), key=natural_key)
    return [read_case(db, number) for number in numbers]


def prose(text: str) -> str:
    """Free text as typed, with plain line ends."""
    return readable(text).replace("\r\n", "\n").replace("\x00", "").strip()


def _row(db: sqlite3.Connection, number: str) -> sqlite3.Row | None:
    return db.execute("SELECT * FROM cases WHERE key = ?", (name_key(number),)).fetchone()


def _particulars(examiner: str, reviewer: str, request: str) -> dict[str, str]:
    return {
        "examiner": tidy_name(examiner, "examiner's name"),
        "reviewer": reviewer.strip() and tidy_name(reviewer, "reviewer's name"),
        "request": prose(request),
    }
