"""Questions about the lab's calibrations."""

import json
import sqlite3
from dataclasses import dataclass

from casefiles.records import CalibrationRecord, PageResult
from casefiles.store.names import name_key
from casefiles.store.serial import from_plain


@dataclass(frozen=True)
class Stored:
    """A calibration's record, the hash of its file, and the number of its audit entry."""

    record: CalibrationRecord
    sha256: str
    entry: int


def current(db: sqlite3.Connection, kind: str | None = None) -> list[Stored]:
    """The latest calibration of each name and kind, unless it was withdrawn since. Newest first."""
    query = "SELECT entry, details FROM audit WHERE action = 'withdraw calibration'"
    withdrawn = {json.loads(details)["id"]: entry for entry, details in db.execute(query)}
    latest: dict[tuple[str, str], Stored] = {}
    for row in db.execute("SELECT * FROM calibrations ORDER BY entry DESC"):
        record = from_plain(CalibrationRecord, json.loads(row["record"]))
        stored = Stored(record, row["sha256"], row["entry"])
        latest.setdefault((record.kind, name_key(record.name)), stored)
    return [
        each
        for each in latest.values()
        if kind in (None, each.record.kind) and withdrawn.get(mark_of(each.record), 0) < each.entry
    ]


def mark_of(record: CalibrationRecord) -> str:
    """What a withdrawal names: two names may have the same file."""
    return f"{record.id} {name_key(record.name)}"


def reference_pages(db: sqlite3.Connection, stored: Stored) -> list[PageResult]:
    """The pages from which a calibration can be made again; none for one of format 1.

    They are in its audit entry and not in its record, which goes into examinations and exports.
    """
    (details,) = db.execute("SELECT details FROM audit WHERE entry = ?", (stored.entry,)).fetchone()
    return [from_plain(PageResult, page) for page in json.loads(details).get("reference", ())]
