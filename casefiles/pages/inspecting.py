"""`inspect`: pictures and measurements of each page, written into a folder."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path, PurePath
from typing import Any

from casefiles.batch import Inputs, Progress, Workers, walk
from casefiles.batch.sources import PathName, each_input, place_key
from casefiles.pages.processing import Request, failed, process_pages
from casefiles.records import PageResult
from forensic.cleaning.binarize import get_threshold
from forensic.inspection import Inspection, inspect_writing
from forensic.kinds import KINDS
from forensic.page import Region
from recognition.support.errors import InputError
from recognition.support.files import write_bytes
from recognition.support.tables import csv_bytes, json_bytes

# Leaves room for the endings within the 255 bytes that file systems allow a name.
_STEM_BYTES = 200


@dataclass(frozen=True)
class Inspected:
    """A page's result and, if it is ok, its counts, its summary table and the files written."""

    page: PageResult
    counts: Mapping[str, int] = field(default_factory=dict)
    measurements: Sequence[Mapping[str, Any]] = ()
    outputs: tuple[Path, ...] = ()


def inspect(
    inputs: Inputs,
    out: PathName,
    *,
    region: Region | None = None,
    binarization: str = "auto",
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Inspected]:
    """Write `<stem>-lines.png` and the rest for every page, replacing those of an earlier run."""
    get_threshold(binarization)  # A wrong name is the call's fault, not each page's.
    out = Path(out)
    given = each_input(inputs)
    # A folder of results inside a folder of pages is no input, unless it is itself asked for.
    asked_for = any(
        isinstance(each, str | Path) and place_key(Path(each)) == place_key(out) for each in given
    )
    sources = walk(given, skip=None if asked_for else out)
    taken = {place_key(source.path) for source in sources if source.path}
    requests = [Request(source, region, binarization=binarization) for source in sources]
    with Workers(jobs) as workers:
        for done in process_pages(
            workers, requests, dict.fromkeys(KINDS, inspect_writing), progress
        ):
            page = done.result
            if page.status != "ok":
                yield Inspected(page)
                continue
            stem = PurePath(page.file).stem.encode()[:_STEM_BYTES].decode(errors="ignore")
            stem += f"-page-{page.page}" if done.pages > 1 else ""
            try:
                outputs = _write(done.value, out, stem, taken)
            except InputError as error:
                yield Inspected(failed(page, error))
            else:
                yield Inspected(page, done.value.counts, done.value.tables["measurements"], outputs)


def _write(found: Inspection, out: Path, stem: str, taken: set[str]) -> tuple[Path, ...]:
    """Under `<stem>-2` and so on where a name is that of an input or of another page's file."""
    files = {f"{name}.png": picture for name, picture in found.pictures.items()}
    files |= {f"{name}.csv": csv_bytes(rows) for name, rows in found.tables.items()}
    files["measurements.json"] = json_bytes(found.tables)
    for copy in count(1):
        paths = [out / f"{stem if copy == 1 else f'{stem}-{copy}'}-{name}" for name in files]
        if taken.isdisjoint(map(place_key, paths)):
            break
    taken.update(map(place_key, paths))
    for path, content in zip(paths, files.values(), strict=True):
        write_bytes(path, content)
    return tuple(paths)
