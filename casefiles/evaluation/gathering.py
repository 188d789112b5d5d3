"""Two folders of labelled pages, read into a collection of entries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from casefiles.batch import Progress, Source, Workers, walk_labelled
from casefiles.batch.sources import PathName
from casefiles.pages.processing import Request, page_name, process_pages
from casefiles.records import PageResult
from casefiles.store.names import name_key
from forensic.kinds import KINDS
from forensic.validation.trials import (
    Collection,
    Entries,
    Sample,
    Trial,
    describe_degraded,
    describe_known,
    describe_questioned,
)
from recognition.support.errors import InputError, UsageError


def labelled(folder: PathName) -> list[Request]:
    """Each file with the writer that its sub-folder names."""
    found = walk_labelled(folder)
    if not any(writer for writer, _ in found):
        if problem := next((source.problem for _, source in found if source.problem), None):
            raise InputError(problem)
        if not Path(folder).exists():
            raise InputError(f"{folder}: there is no such folder. Check the path.")
        raise UsageError(f"{folder}: give a folder that holds a sub-folder for each writer.")
    stray = "its writer is not known. Move it into its writer's sub-folder."
    return [
        Request(source, writer=name_key(writer))
        if writer
        else Request(Source(source.name, problem=f"{source.name}: {stray}"))
        for writer, source in found
    ]


@dataclass(frozen=True)
class Gathered:
    """`refused` counts the known writers' questioned pages that were read and found unsuitable."""

    collection: Collection
    passed_over: tuple[PageResult, ...]
    warnings: tuple[str, ...]
    refused: int


def gather(
    workers: Workers,
    known: Sequence[Request],
    questioned: Sequence[Request],
    kind: str,
    trials: Sequence[Trial],
    progress: Progress | None = None,
) -> Gathered:
    """Read each page once, and take from it the entries that all the trials need."""
    passed_over: list[PageResult] = []
    degrading = [trial for trial in trials if trial.condition]
    shared = [trial for trial in degrading if trial.on_both_sides]
    total, done = len(known) * (1 + bool(shared)) + len(questioned) * (1 + bool(degrading)), 0

    def advance() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(done, max(done, total))

    def read(requests: Sequence[Request], describe: Callable) -> list[tuple[PageResult, Entries]]:
        usable = []
        for page in process_pages(
            workers, requests, {kind: partial(describe, trials)}, cut_sheets=True
        ):
            if page.result.status == "ok":
                usable.append((page.result, page.value))
            else:
                passed_over.append(page.result)
            advance()
        return usable

    enrolled = read(known, describe_known)
    writers = {page.writer for page, _ in enrolled}
    if len(writers) < 2:
        raise _too_few("At least two known writers with a usable page are needed.", passed_over)
    strangers = {each.writer for each in questioned if each.writer and each.writer not in writers}
    first = len(passed_over)
    asked = read([each for each in questioned if each.writer not in strangers], describe_questioned)
    if not asked:
        raise _too_few(
            "No usable questioned page is by a known writer. Give each writer's sub-folder the "
            "same name in both folders.",
            passed_over,
        )
    for requests, pages, changes in ((known, enrolled, shared), (questioned, asked, degrading)):
        if not changes:
            continue
        sources = {request.source.name: request.source for request in requests}
        again = (_Again(page_name(page), page, sources[page.file].read()) for page, _ in pages)
        results = workers.map(partial(_degraded, changes), again)
        for (_, entries), (_, outcome) in zip(pages, results, strict=True):
            if isinstance(outcome, InputError):
                raise outcome
            entries.update(outcome)
            advance()
    samples = (
        [Sample(str(page.writer), found) for page, found in side] for side in (enrolled, asked)
    )
    warnings = _warnings([page for page, _ in enrolled], [page for page, _ in asked], strangers)
    refused = sum(page.status == "unsuitable" for page in passed_over[first:])
    return Gathered(Collection(*samples), tuple(passed_over), warnings, refused)


@dataclass(frozen=True)
class _Again:
    name: str
    page: PageResult
    data: bytes


def _degraded(trials: Sequence[Trial], task: _Again) -> Entries:
    page = KINDS[task.page.kind].read(task.data, task.page.file, task.page.page)
    return describe_degraded(trials, page)


def _too_few(message: str, passed_over: Sequence[PageResult]) -> InputError:
    reasons = [f"\n  {page.reason}" for page in passed_over[:10]]
    return InputError(message + (" Passed over:" if reasons else "") + "".join(reasons))


def _warnings(
    known: Sequence[PageResult], questioned: Sequence[PageResult], strangers: set[str]
) -> tuple[str, ...]:
    warnings = []
    if strangers:
        warnings.append(f"Left out, as they have no usable known page: {_some(sorted(strangers))}.")
    owners: dict[str | None, set[str | None]] = {}
    for page in known:
        owners.setdefault(page.sha256, set()).add(page.writer)
    if copies := [page_name(page) for page in questioned if page.sha256 in owners]:
        warnings.append(f"Also among the known files, which flatters the rates: {_some(copies)}.")
    if shared := [page_name(page) for page in known if len(owners[page.sha256]) > 1]:
        warnings.append(f"The same file is known under several writers: {_some(shared)}.")
    return tuple(warnings)


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")
