"""The labelled page sets as a calibration sees them, and calibrations on some of their writers."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from casefiles.batch import run_batch
from forensic.evidence.fitting import StudyPlan, calibrate
from forensic.evidence.reference import ReferencePage
from forensic.evidence.running_text import TextCalibration
from forensic.kinds import KINDS
from forensic.methods import get_method
from forensic.page import Entry
from forensic.validation.conditions import CONDITIONS
from recognition.support.errors import UnsuitableError
from training.data import DATA

SCAN = KINDS["scan"]


@dataclass(frozen=True, eq=False)
class Described:
    """`line` is one line of a questioned page, cleaned and scaled on its own."""

    writer: str
    questioned: bool
    reference: ReferencePage
    line: Entry | None


def describe_set(script: str, simulating: bool) -> dict[Path, Described]:
    """With `simulating`, two pages of each writer who has two are degraded and measured as well."""
    paths = sorted((DATA / "pages" / script).glob("*/*/*"))
    by_writer: dict[str, list[Path]] = {}
    for path in paths:
        by_writer.setdefault(path.parent.name, []).append(path)
    studied = [path for own in by_writer.values() if len(own) > 1 for path in own[:2]]
    devices = {path: at % 3 for at, path in enumerate(studied)} if simulating else {}
    found = run_batch(partial(_describe, devices), paths)
    return {path: each for path, each in found if isinstance(each, Described)}


def halves_of(pages: Mapping[Path, Described]) -> tuple[set[str], set[str]]:
    """The writers dealt into two halves, those with a questioned page first."""
    paired = sorted({each.writer for each in pages.values() if each.questioned})
    everyone = paired + sorted({each.writer for each in pages.values()} - set(paired))
    return set(everyone[0::2]), set(everyone[1::2])


def calibrated(pages: Mapping[Path, Described], writers: Collection[str]) -> TextCalibration:
    chosen = [(path, each) for path, each in pages.items() if each.writer in writers]
    unfit = SCAN.unfit_references([each.reference for _, each in chosen], get_method())
    kept = [pair for at, pair in enumerate(chosen) if at not in unfit]
    return calibrate(
        [each.reference for _, each in kept],
        [each.writer for _, each in kept],
        [str(path.relative_to(DATA)) for path, _ in kept],
        get_method(),
    )


def _describe(devices: Mapping[Path, int], path: Path) -> Described:
    from forensic.cleaning import prepare

    method, questioned = get_method(), path.parts[-3] == "questioned"
    page, writing = SCAN.open(path.read_bytes(), path.name, 1, None, "auto")
    reference, line = SCAN.describe_reference(writing, method), None
    if path in devices:
        reference = SCAN.study_reference(
            reference, page, writing, method, StudyPlan(devices[path], 1)
        )
    if questioned:
        with suppress(UnsuitableError):
            cut = prepare(CONDITIONS["line"](page))
            line = SCAN.annotate(method.describe(cut), cut)
    return Described(path.parent.name, questioned, reference, line)
