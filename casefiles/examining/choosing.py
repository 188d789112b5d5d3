"""The calibrations that may be used, and which of them weighs each pair."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from casefiles.batch import Progress, Workers
from casefiles.examining.calibrating import named, remake
from casefiles.records import CalibrationRecord, PageResult
from casefiles.store import calibrations
from casefiles.store.database import Store
from casefiles.store.names import name_key
from forensic.kinds import KINDS
from forensic.methods.protocol import Calibratable, Method
from forensic.page import Entry
from recognition.support.errors import LabError, UsageError

if TYPE_CHECKING:
    from forensic.evidence import Calibration, Evidence

# A side of a comparison: a writer's name, or "" for questioned writing; its pages; their entries.
Side = tuple[str, Sequence[PageResult], Sequence[Entry]]

_HOW = "Run 'kaippada calibrate' on a reference population of other writers"


@dataclass(frozen=True, eq=False)
class Loaded:
    record: CalibrationRecord
    calibration: "Calibration"

    def involved(self, writer: str, pages: Iterable[PageResult]) -> frozenset[str]:
        """The reference writers who have this name, or gave one of these files."""
        by_file, files = self.calibration.hashes, {page.sha256 or "" for page in pages}
        by_name = self._by_key.get(name_key(writer)) if writer else None
        return frozenset(filter(None, [by_name, *map(by_file.get, files)]))

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {name_key(name): name for name in self.calibration.writers}


@dataclass(frozen=True)
class Weighed:
    """The evidence for one pair, the calibration that gave it, and why that one did."""

    evidence: "Evidence"
    by: Loaded
    basis: str | None


@dataclass(frozen=True)
class Choice:
    """The calibrations to choose from, newest first; or else what is `needed` to have one."""

    loaded: tuple[Loaded, ...] = ()
    needed: str | None = None
    was_named: bool = False

    def weigh(self, questioned: Sequence[Side], known: Sequence[Side]) -> list[list[Weighed]]:
        """Each pair by the calibration that covers it best. The ratios play no part in that."""
        from forensic.evidence import Party

        tables = [
            each.calibration.weigh_all(
                *(
                    [Party(entries, each.involved(name, pages)) for name, pages, entries in sides]
                    for sides in (questioned, known)
                )
            )
            for each in self.loaded
        ]
        rows = zip(*tables, strict=True)
        return [[self._chosen(cell) for cell in zip(*row, strict=True)] for row in rows]

    def _chosen(self, found: Sequence["Evidence"]) -> Weighed:
        """Of those that cover the pair: by the least simulation, then most writers, then newest."""
        from forensic.evidence import reasons

        options = list(zip(found, self.loaded, strict=True))
        covering = [option for option in options if not option[0].withheld]
        if not covering:
            evidence, by = max(options, key=lambda option: sum(map(bool, option[0].captures)))
            if len(options) > 1:
                why = reasons.by_none([each for each, _ in options], evidence, by.record.name)
                evidence = replace(evidence, withheld=why)
            return Weighed(evidence, by, None)
        evidence, by = min(
            covering, key=lambda option: (option[0].simulated, -len(option[1].calibration.writers))
        )
        if self.was_named:
            why = "was named by the examiner, and covers both sides"
        elif len(options) == 1:
            why = "is the lab's only one, and covers both sides"
        elif len(covering) == 1:
            why = f"is the only one of the lab's {len(options)} that covers both sides"
        else:
            why = (
                f"is one of {len(covering)} that cover both sides, and was chosen, whatever the "
                "ratios, as the nearest in capture, then the largest, then the newest"
            )
        basis = (
            f"The calibration '{by.record.name}' {why}.{reasons.condition_used(evidence.captures)}"
        )
        return Weighed(evidence, by, basis)


def choice_for(
    store: Store,
    workers: Workers,
    kind: str,
    method: Method,
    name: str | None,
    progress: Progress | None,
) -> Choice:
    """The lab's calibrations for a kind, or the named one. Outdated ones are made again first."""
    needed = KINDS[kind].no_ratio
    if not needed and (method.name != KINDS[kind].default_method or method.classifier):
        needed = "Only the default method is calibrated. Leave out the method and the classifier."
    if needed:
        if name is not None:
            raise UsageError(f"No calibration can be named here. {needed}")
        return Choice(needed=needed)

    def current() -> list[calibrations.Stored]:
        with store.reading() as db:
            found = calibrations.current(db, kind)
        return found if name is None else named(found, name)

    stored = current()
    if outdated := [each for each in stored if not is_usable(each.record, method)]:
        for each in outdated:
            remake(store, workers, each, progress)
        stored = current()
    if usable := [each for each in stored if is_usable(each.record, method)]:
        return Choice(tuple(_loaded(store, each) for each in usable), was_named=name is not None)
    if not stored:
        return Choice(
            needed=KINDS[kind].uncalibrated
            or f"This lab is not calibrated, so there is no likelihood ratio. {_HOW}."
        )
    return Choice(
        needed=f"The lab's calibration was made with model {stored[0].record.model_id} and kept no "
        f"pages, and this release uses {method.model_id}, so there is no likelihood ratio. "
        f"{_HOW} again."
    )


def is_usable(record: CalibrationRecord, method: Method) -> bool:
    return method.model_id == record.model_id or (
        isinstance(method, Calibratable) and method.reads(record.model_id)
    )


def _loaded(store: Store, stored: calibrations.Stored) -> Loaded:
    try:
        data = store.calibrations.read(stored.sha256)
    except LabError as error:
        raise LabError(f"{error} Or run 'kaippada calibrate' again.") from error
    return Loaded(stored.record, _opened(stored.record.kind, stored.record.id, data))


@lru_cache(4)
def _opened(kind: str, name: str, data: bytes) -> "Calibration":
    """Kept from one examination to the next, with the cohorts that it has worked out."""
    return KINDS[kind].load_calibration(data, f"calibration {name}")
