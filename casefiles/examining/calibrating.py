"""Making a calibration from a reference population, and keeping it with its originals."""

import hashlib
import sqlite3
from collections.abc import Container, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from casefiles.batch import Progress, Source, Workers
from casefiles.batch.processes import attempt
from casefiles.batch.sources import readable
from casefiles.installation import code_digest, library_versions, version
from casefiles.known.index import Index, key_of, stored_request
from casefiles.pages.kinds import method_for, open_page
from casefiles.pages.processing import (
    Processed,
    Request,
    WithPage,
    list_pages,
    of_kind,
    page_name,
    process_pages,
)
from casefiles.records import CalibrationRecord, PageResult
from casefiles.store import audit, calibrations
from casefiles.store.cache import FeatureCache
from casefiles.store.database import Store
from casefiles.store.names import name_key, tidy_name
from casefiles.store.serial import from_bytes, from_plain, to_bytes, to_plain
from forensic.evidence.calibration import TooFewWriters
from forensic.kinds import KINDS, Kind
from forensic.methods import AUTO, METHODS, listing_of
from forensic.methods.protocol import Method, reads
from forensic.page import Page, Writing
from recognition.support.errors import InputError, KaippadaError, LabError, UsageError

_FILES_A_TRANSACTION = 25
_MOST_DESCRIBED = 500  # Characters in one part of a description.


@dataclass(frozen=True)
class Description:
    """What the lab says of a calibration. A part that is None stays as it was under that name."""

    name: str
    population: str
    script: str | None = None
    origin: str | None = None
    capture: str | None = None
    dates: str | None = None
    method: str = AUTO
    remade_from: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Measured:
    """What the kind made of a page, and of its study under the plan whose `repr` is `plan`."""

    described: Any
    studied: Any = None
    plan: str = ""
    amount: float | None = None
    hands: int = 1
    pages: int = 1


@dataclass(frozen=True)
class _Measurements:
    """Those of earlier calibrations, in the feature cache."""

    cache: FeatureCache
    kind: Kind

    def keep(self, page: PageResult, measured: _Measured) -> _Measured:
        """Gives it as it will be read, so that the cache cannot change a calibration."""
        self.cache.put_measured(key_of(page), data := to_bytes(measured))
        return self._read(data)

    def settled(self, page: PageResult) -> Processed | None:
        if (data := self.cache.measured(key_of(page))) is None:
            return None
        found = self._read(data)
        return Processed(replace(page, amount=found.amount, hands=found.hands), found, found.pages)

    def _read(self, data: bytes) -> _Measured:
        found, typed = from_bytes(_Measured, data), partial(from_plain, self.kind.reference_type())
        return replace(found, described=typed(found.described), studied=typed(found.studied))


@dataclass
class _Population:
    """The usable pages, each with what the kind made of it, and why the others are not used."""

    pages: list[PageResult] = field(default_factory=list)
    measured: list[_Measured] = field(default_factory=list)
    sources: dict[str, tuple[Source, int]] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)

    @property
    def writers(self) -> list[str]:
        return [page.writer or "" for page in self.pages]

    @property
    def hashes(self) -> list[str]:
        return [page.sha256 or "" for page in self.pages]

    def references(self, kind: Kind, studied: Container[int] = ()) -> list[Any]:
        return [
            kind.label_reference(each.studied if at in studied else each.described, page.file)
            for at, (page, each) in enumerate(zip(self.pages, self.measured, strict=True))
        ]

    def pass_over(self, reasons: dict[int, str]) -> None:
        self.passed_over += [f"{page_name(self.pages[at])}: {why}" for at, why in reasons.items()]
        kept = [at for at in range(len(self.pages)) if at not in reasons]
        self.pages = [self.pages[at] for at in kept]
        self.measured = [self.measured[at] for at in kept]


def calibrate(
    store: Store,
    workers: Workers,
    requests: Sequence[Request],
    kind: Kind,
    description: Description,
    progress: Progress | None,
) -> CalibrationRecord:
    if kind.no_ratio:
        raise UsageError(f"The lab cannot be calibrated for {kind.noun}. {kind.no_ratio}")
    method = method_for(kind.name, description.method)
    if not listing_of(method.name).calibratable:
        raise UsageError(f"The method '{method.name}' cannot be calibrated. Leave out --method.")
    store.require_writable()
    stated = _stated(store, kind, description)
    earlier = _Measurements(Index(store, kind.name, method).cache, kind)
    population = _gathered(workers, requests, earlier, method, progress)
    try:
        population.pass_over(kind.unfit_references(population.references(kind), method))
        plans = kind.plan_studies(population.writers, population.hashes)
        _study(workers, population, plans, earlier, method, progress)
        references = population.references(kind, plans)
        made = kind.calibrate(references, population.writers, population.hashes, method)
    except InputError as error:
        if not (reasons := population.passed_over):
            raise
        raise type(error)(
            f"{error} Pages that could not be used: {len(reasons)}. First: {reasons[0]}"
        ) from error
    record = CalibrationRecord(
        made.id,
        made.model_id,
        description.population,
        audit.now(),
        to_plain(made.validation),
        tuple(population.passed_over),
        kind=kind.name,
        conditions=tuple(to_plain(made.conditions)),
        measurements=to_plain(made.measurements),
        libraries=library_versions(),
        release=version(),
        code_digest=code_digest(),
        method=method.name,
        remade_from=description.remade_from,
        **stated,
    )
    record = _keep(store, record, made.to_bytes(), population)
    # By these a reference page is known again, in whatever file it comes.
    for page, described in zip(population.pages, references, strict=True):
        earlier.cache.put(key_of(page), described.whole)
    return record


def is_usable(record: CalibrationRecord) -> bool:
    return record.method in METHODS and reads(
        method_for(record.kind, record.method), record.model_id
    )


def remake(
    store: Store, workers: Workers, stored: calibrations.Stored, progress: Progress | None
) -> str | None:
    """Make a calibration again with the present model of its method, or say why that fails."""
    record = stored.record
    if record.method not in METHODS:
        return (
            f"The lab's calibration is for the method '{record.method}', which this release does "
            "not have, so there is no likelihood ratio. Upgrade kaippada."
        )
    made = f"The lab's calibration was made with model {record.model_id}"
    now = method_for(record.kind, record.method).model_id
    no_ratio = f"this release uses {now}, so there is no likelihood ratio"
    with store.reading() as db:
        pages = calibrations.reference_pages(db, stored)
    if not pages:
        return (
            f"{made} and kept no pages, and {no_ratio}. Run 'kaippada calibrate' on a reference "
            "population of other writers again."
        )
    try:
        store.require_writable()
    except LabError:
        return f"{made}, and {no_ratio}. Use the lab once with leave to write, to make it again."
    again = Description(
        record.name,
        record.population,
        method=record.method,
        remade_from=(*record.remade_from, record.id),
    )
    requests = [stored_request(store, page) for page in pages]
    try:
        calibrate(store, workers, requests, KINDS[record.kind], again, progress)
    except TooFewWriters as error:
        return f"{made}, and {no_ratio}. It could not be made again. {error}"
    return None


def _stated(store: Store, kind: Kind, description: Description) -> dict[str, Any]:
    """The name and description. The latter carries over only while the population is the same."""
    name = tidy_name(description.name, "calibration's name")
    with store.reading() as db:
        records = [each.record for each in calibrations.current(db, kind.name)]
    same = (name_key(name), description.population)
    before = next(
        (each for each in records if (name_key(each.name), each.population) == same), None
    )
    stated = {"name": name}
    for part in ("script", "origin", "capture", "dates"):
        given = getattr(description, part)
        stated[part] = (
            getattr(before, part, "") if given is None else " ".join(readable(given).split())
        )
        if len(stated[part]) > _MOST_DESCRIBED:
            raise UsageError(f"The {part} is over {_MOST_DESCRIBED} characters. Shorten it.")
    return stated


def _gathered(
    workers: Workers,
    requests: Sequence[Request],
    earlier: _Measurements,
    method: Method,
    progress: Progress | None,
) -> _Population:
    population, sources = _Population(), {each.source.name: each.source for each in requests}
    spelling: dict[str, str] = {}
    used: dict[str, PageResult] = {}
    kind = earlier.kind
    wanted = [replace(each, imitation=kind.is_simulation(each.source.name)) for each in requests]
    use = {kind.name: WithPage(partial(_measure, method, _likely_plans(workers, wanted, kind)))}
    for page in process_pages(workers, wanted, use, progress, earlier.settled, cut_sheets=True):
        result = page.result
        if result.status != "ok":
            population.passed_over.append(result.reason or "")
        elif twin := used.get(key_of(result)):
            # A page scored against itself would flatter the validation.
            reason = f"{page_name(result)}: the same file as {twin.file}. Remove one."
            population.passed_over.append(reason)
        else:
            writer = spelling.setdefault(name_key(result.writer or ""), result.writer or "")
            used[key_of(result)] = replace(result, writer=writer, steps=(), warnings=())
            population.pages.append(used[key_of(result)])
            measured = page.value
            if measured.amount is None:  # Not from the cache.
                facts = {"amount": result.amount, "hands": result.hands, "pages": page.pages}
                measured = earlier.keep(result, replace(measured, **facts))
            population.measured.append(measured)
            source = sources[result.file]
            # Two uploads may have one name, so their bytes are held; files are read again.
            held = source if source.path else Source(result.file, page.data)
            population.sources[result.sha256 or ""] = held, page.pages
    return population


def _likely_plans(workers: Workers, requests: Sequence[Request], kind: Kind) -> dict[str, Any]:
    """By page key, the plans if every page proves usable. Most are then studied while open."""
    spelling: dict[str, str] = {}
    writers: dict[str, str] = {}
    hashes: dict[str, str] = {}
    for page in list_pages(workers, of_kind(requests, kind.takes_unstated())):
        name, key = page.writer or "", key_of(page)
        writers.setdefault(key, spelling.setdefault(name_key(name), name))
        hashes[key] = page.sha256 or ""
    with suppress(TooFewWriters):  # That is said later, with the pages that were passed over.
        keys, plans = list(writers), kind.plan_studies([*writers.values()], [*hashes.values()])
        return {keys[at]: plan for at, plan in plans.items()}
    return {}


def _measure(
    method: Method, plans: Mapping[str, Any], result: PageResult, page: Page, writing: Writing
) -> _Measured:
    kind = KINDS[result.kind]
    described = kind.describe_reference(writing, method)
    if (plan := plans.get(key_of(result))) is not None:
        # A failure here counts only if the page proves fit, and `_study` then meets it again.
        studied = attempt(partial(kind.study_reference, described, page, writing, method), plan)
        if not isinstance(studied, KaippadaError):
            return _Measured(described, studied, repr(plan))
    return _Measured(described)


@dataclass(frozen=True)
class _Study:
    name: str
    page: PageResult
    data: bytes
    described: Any
    plan: Any


def _study(
    workers: Workers,
    population: _Population,
    plans: Mapping[int, Any],
    earlier: _Measurements,
    method: Method,
    progress: Progress | None,
) -> None:
    """Open again those pages whose study was not foreseen, or is not among the cached."""
    pages, measured = population.pages, population.measured
    left = [at for at, plan in plans.items() if measured[at].plan != repr(plan)]
    tasks = (
        _Study(
            page_name(pages[at]),
            pages[at],
            _data(population, pages[at]),
            measured[at].described,
            plans[at],
        )
        for at in left
    )
    results = workers.map(partial(_studied, method), tasks)
    for done, (at, (task, outcome)) in enumerate(zip(left, results, strict=True), 1):
        if isinstance(outcome, InputError):
            raise outcome
        studied = replace(measured[at], studied=outcome, plan=repr(task.plan))
        measured[at] = earlier.keep(task.page, studied)
        if progress:
            progress(done, len(left))


def _studied(method: Method, task: _Study) -> Any:
    opened = open_page(task.data, task.page)
    return KINDS[task.page.kind].study_reference(task.described, *opened, method, task.plan)


def _data(population: _Population, page: PageResult) -> bytes:
    data = population.sources[page.sha256 or ""][0].read()
    if hashlib.sha256(data).hexdigest() != page.sha256:
        raise InputError(f"{page.file}: this file changed during the calibration. Run it again.")
    return data


def _keep(
    store: Store, record: CalibrationRecord, data: bytes, population: _Population
) -> CalibrationRecord:
    """The originals are kept in batches, so that other commands get their turn at the lab."""
    files = list({page.sha256: page for page in population.pages}.values())
    for start in range(0, len(files), _FILES_A_TRANSACTION):
        batch = [(page, _data(population, page)) for page in files[start:][:_FILES_A_TRANSACTION]]
        with store.writing() as db:
            for page, original in batch:
                _keep_original(store, db, page, original, population.sources[page.sha256 or ""][1])
    with store.writing() as db:
        sha256 = store.calibrations.keep(data)
        for earlier in calibrations.current(db, record.kind):
            if (
                replace(earlier.record, made_at=record.made_at, remade_from=record.remade_from)
                == record
            ):
                return earlier.record
        audit.record(
            db,
            "calibrate",
            model_id=record.model_id,
            sha256=sha256,
            record=record,
            reference=population.pages,
        )
    return record


def _keep_original(
    store: Store, db: sqlite3.Connection, page: PageResult, data: bytes, pages: int
) -> None:
    if db.execute("SELECT 1 FROM originals WHERE sha256 = ?", (page.sha256,)).fetchone():
        store.restore(db, page.file, page.sha256 or "", data)
    else:
        sha256 = store.originals.keep(data)
        audit.record(
            db, "keep reference", file=page.file, sha256=sha256, size=len(data), pages=pages
        )


def withdraw(store: Store, name: str, reason: str) -> list[CalibrationRecord]:
    """Take the calibrations of this name out of use."""
    with store.writing() as db:
        found = named(calibrations.current(db), name)
        for each in found:
            mark = calibrations.mark_of(each.record)
            audit.record(db, "withdraw calibration", id=mark, reason=readable(reason))
    return [each.record for each in found]


def named(stored: Sequence[calibrations.Stored], name: str) -> list[calibrations.Stored]:
    if found := [each for each in stored if name_key(each.record.name) == name_key(name)]:
        return found
    names = ", ".join(f"'{name}'" for name in dict.fromkeys(each.record.name for each in stored))
    hint = f"Choose one of: {names}." if names else "Calibrate the lab first."
    raise UsageError(f"There is no calibration '{name}' for this. {hint}")
