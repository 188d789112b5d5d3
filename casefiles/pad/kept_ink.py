"""Lessons and collected ink. Each sample is an original of the lab, and the audit log lists it."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from casefiles.store import audit
from casefiles.store.database import Store
from casefiles.store.names import name_key, tidy_name
from recognition.ink.formats import encode_ink, parse_ink
from recognition.ink.sample import Ink
from recognition.support.errors import UsageError

Purpose = Literal["teach", "collect"]

_IN_USE = """SELECT entry, action, details FROM audit
    WHERE action IN ('ink teach', 'ink collect') AND entry NOT IN
    (SELECT json_extract(details, '$.sample') FROM audit WHERE action = 'ink withdraw')
    ORDER BY entry"""


@dataclass(frozen=True)
class KeptInk:
    """`sample` is the number of its entry in the audit log. A lesson has no `writer`."""

    sample: int
    purpose: Purpose
    script: str
    label: str
    writer: str | None
    sha256: str


def keep(store: Store, purpose: Purpose, script: str, ink: Ink) -> KeptInk:
    label = tidy_name(ink.label or "", "symbol")
    writer = tidy_name(ink.writer or "") if purpose == "collect" else None
    with store.writing(create=True) as db:
        if writer:
            writer = next((each.writer for each in of_writer(_in_use(db), writer)), writer)
        data = encode_ink([replace(ink, label=label, writer=writer)])[0]
        sha256 = store.originals.keep(data)
        details = {"script": script, "label": label, "writer": writer, "sha256": sha256}
        audit.record(db, f"ink {purpose}", **details, size=len(data), pages=1)
        return KeptInk(audit.head(db)[0], purpose, script, label, writer, sha256)


def withdraw(store: Store, sample: int) -> KeptInk:
    """Take a sample out of use. Its original stays."""
    with store.writing() as db:
        kept = next((each for each in _in_use(db) if each.sample == sample), None)
        if kept is None:
            raise UsageError(f"No ink with the number {sample} is in use. It may be withdrawn.")
        audit.record(db, "ink withdraw", sample=sample, label=kept.label, writer=kept.writer)
    return kept


def listed(store: Store, purpose: Purpose, script: str) -> list[KeptInk]:
    with store.reading() as db:
        return [each for each in _in_use(db) if (each.purpose, each.script) == (purpose, script)]


def of_writer(samples: Sequence[KeptInk], writer: str) -> list[KeptInk]:
    names = {name for name in {each.writer for each in samples} if name}
    spellings = {name for name in names if name_key(name) == name_key(writer)}
    return [each for each in samples if each.writer in spellings]


def read(store: Store, samples: Sequence[KeptInk]) -> list[Ink]:
    return [
        parse_ink(store.originals.read(each.sha256), f"ink sample {each.sample}")[0]
        for each in samples
    ]


def _in_use(db: sqlite3.Connection) -> list[KeptInk]:
    rows = ((entry, action, json.loads(details)) for entry, action, details in db.execute(_IN_USE))
    return [
        KeptInk(
            entry,
            "teach" if action == "ink teach" else "collect",
            details["script"],
            details["label"],
            details["writer"],
            details["sha256"],
        )
        for entry, action, details in rows
    ]
