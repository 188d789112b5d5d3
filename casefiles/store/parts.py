"""The examiner's own work in a case: each part is one JSON record under its sort and id."""

import json
import sqlite3
from collections import defaultdict
from typing import Any

from casefiles.store import audit
from casefiles.store.schema import CASE_OF_ENTRY
from casefiles.store.serial import to_plain

_ONE = "SELECT record FROM case_parts WHERE case_key = ? AND part = ? AND id = ?"


def put(db: sqlite3.Connection, case: str, part: str, record: Any) -> None:
    """Add the part, or replace the one with its id. Saving the same again logs nothing."""
    if not holds(db, case, part, record):
        audit.record(db, f"case {part}", case=case, id=_id(record), record=record)


def holds(db: sqlite3.Connection, case: str, part: str, record: Any) -> bool:
    kept = db.execute(_ONE, (case, part, _id(record))).fetchone()
    return kept is not None and json.loads(kept[0]) == to_plain(record)


def remove(db: sqlite3.Connection, case: str, part: str, name: object) -> bool:
    """Whether there was such a part. It stays in the audit log."""
    kept = db.execute(_ONE, (case, part, str(name))).fetchone()
    if kept:
        audit.record(db, f"case remove {part}", case=case, id=str(name), was=json.loads(kept[0]))
    return kept is not None


def of_case(db: sqlite3.Connection, case: str) -> defaultdict[str, list[Any]]:
    """The parts as JSON values, by sort, in the order in which they were first made."""
    found = defaultdict(list)
    query = "SELECT part, record FROM case_parts WHERE case_key = ? ORDER BY entry"
    for part, record in db.execute(query, (case,)):
        found[part].append(json.loads(record))
    return found


def next_id(db: sqlite3.Connection, case: str, part: str) -> int:
    """One past any that the case ever had, so that an id in the log means one thing."""
    ids = "max(CAST(json_extract(details, '$.id') AS INTEGER))"
    query = f"SELECT {ids} FROM audit WHERE {CASE_OF_ENTRY} = ? AND +action = ?"
    return 1 + (db.execute(query, (case, f"case {part}")).fetchone()[0] or 0)


def _id(record: Any) -> str:
    """A record without an id is the case's only one of its sort."""
    return str(getattr(record, "id", ""))
