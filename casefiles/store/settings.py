"""What a lab has set for all its cases: its letterhead and its scale of conclusions."""

import json
import sqlite3
from typing import Any

from casefiles.store import audit
from casefiles.store.serial import from_plain, to_plain
from casefiles.work_records import Letterhead

DEFAULT_SCALE = (
    "Very strong support for the same writer",
    "Strong support for the same writer",
    "Moderate support for the same writer",
    "Inconclusive",
    "Moderate support for a different writer",
    "Strong support for a different writer",
    "Very strong support for a different writer",
)


def letterhead(db: sqlite3.Connection) -> Letterhead:
    return from_plain(Letterhead, _read(db, "letterhead") or {})


def conclusion_scale(db: sqlite3.Connection) -> tuple[str, ...]:
    return tuple(_read(db, "conclusion scale") or DEFAULT_SCALE)


def put(db: sqlite3.Connection, name: str, record: Any) -> None:
    if to_plain(record) != _read(db, name):
        audit.record(db, "set", setting=name, record=record)


def _read(db: sqlite3.Connection, name: str) -> Any:
    row = db.execute("SELECT record FROM settings WHERE name = ?", (name,)).fetchone()
    return row and json.loads(row[0])
