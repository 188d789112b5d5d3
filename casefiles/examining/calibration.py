"""Making a lab's calibration, and finding the one in force."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from casefiles.batch import Progress, Workers
from casefiles.known.index import key_of
from casefiles.pages.describing import method_for
from casefiles.pages.processing import Request, page_name, process_pages
from casefiles.records import CalibrationRecord, PageResult
from casefiles.store import audit
from casefiles.store.database import Store
from casefiles.store.names import name_key
from casefiles.store.serial import from_plain, to_plain
from forensic.kinds import KINDS, Kind
from forensic.methods.protocol import Calibratable, Method
from recognition.support.errors import InputError, LabError

if TYPE_CHECKING:
    from forensic.evidence import Calibration

_HOW = "Run 'kaippada calibrate' on a reference population of writers"


@dataclass(frozen=True)
class InForce:
    """The calibration that applies to a method, or else what is `needed` to have one."""

    calibration: "Calibration | None" = None
    record: CalibrationRecord | None = None
    needed: str | None = None

    def involved(self, writer: str, pages: Iterable[PageResult]) -> set[str]:
        """The reference writers who have this name, or gave one of these files."""
        if self.calibration is None:
            return set()
        by_file, key = self.calibration.hashes, name_key(writer)
        named = {name for name in self.calibration.writers if name_key(name) == key}
        files = {page.sha256 or "" for page in pages}
        return named | {by_file[sha256] for sha256 in files if sha256 in by_file}


def calibrate(
    store: Store,
    workers: Workers,
    requests: Sequence[Request],
    kind: Kind,
    population: str,
    progress: Progress | None,
) -> CalibrationRecord:
    store.require_writable()
    method = method_for(kind.name)
    spelling: dict[str, str] = {}
    used: dict[str, PageResult] = {}
    described, passed_over = [], []
    describe = partial(kind.describe_reference, method=method)
    for page in process_pages(workers, requests, {kind.name: describe}, progress):
        result = page.result
        if result.status != "ok":
            passed_over.append(result.reason or "")
        elif twin := used.get(key_of(result)):
            # A page scored against itself would flatter the validation.
            passed_over.append(f"{page_name(result)}: the same file as {twin.file}. Remove one.")
        else:
            writer = spelling.setdefault(name_key(result.writer or ""), result.writer or "")
            used[key_of(result)] = replace(result, writer=writer, steps=())
            described.append(page.value)
    writers = [page.writer or "" for page in used.values()]
    hashes = [page.sha256 or "" for page in used.values()]
    try:
        made = kind.calibrate(described, writers, hashes, method)
    except InputError as error:
        if not passed_over:
            raise
        raise type(error)(
            f"{error} Pages that could not be used: {len(passed_over)}. First: {passed_over[0]}"
        ) from error
    record = CalibrationRecord(
        made.id, made.model_id, population, audit.now(), to_plain(made.validation), (*passed_over,)
    )
    data = made.to_bytes()
    with store.writing() as db:
        sha256 = store.calibrations.keep(data)
        last = db.execute("SELECT sha256, record FROM calibrations ORDER BY entry DESC").fetchone()
        if last and last["sha256"] == sha256:
            return replace(record, made_at=json.loads(last["record"])["made_at"])
        audit.record(db, "calibrate", model_id=made.model_id, sha256=sha256, record=record)
    return record


def in_force(store: Store, kind: str, method: Method) -> InForce:
    """The latest calibration made with this method's model."""
    if KINDS[kind].no_ratio:
        return InForce(needed=KINDS[kind].no_ratio)
    if method.name != KINDS[kind].default_method or method.classifier:
        return InForce(
            needed="Only the default method is calibrated. Leave out --method and --classifier."
        )
    with store.reading() as db:
        query = "SELECT * FROM calibrations ORDER BY model_id = ? DESC, entry DESC"
        row = db.execute(query, (method.model_id,)).fetchone()
        record = row and from_plain(CalibrationRecord, json.loads(row["record"]))
    if record is None:
        return InForce(
            needed=f"This lab is not calibrated, so there is no likelihood ratio. {_HOW}."
        )
    if not (isinstance(method, Calibratable) and method.reads(record.model_id)):
        return InForce(
            needed=f"The lab's calibration was made with model {record.model_id}, and this release "
            f"uses {method.model_id}, so there is no likelihood ratio. {_HOW} again."
        )
    try:
        data = store.calibrations.read(row["sha256"])
    except LabError as error:
        raise LabError(f"{error} Or run 'kaippada calibrate' again.") from error
    return InForce(KINDS[kind].load_calibration(data, f"calibration {record.id}"), record)
