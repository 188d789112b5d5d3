"""`inspect`: pictures and measurements of each page, written into a folder."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path, PurePath
from typing import Any

from casefiles.batch import Inputs, Progress, Workers, walk
from casefiles.batch.sources import PathName, each_input, place_key
from casefiles.pages.processing import Processed, Request, failed, process_pages
from casefiles.records import PageResult
from forensic.cleaning import label_marks
from forensic.cleaning.binarize import get_threshold
from forensic.cleaning.overlay import Key
from forensic.explanation.inspection import inspect_writing, separation_png
from forensic.kinds import KINDS
from forensic.page import Region
from recognition.support.errors import InputError
from recognition.support.files import write_bytes
from recognition.support.tables import csv_bytes, json_bytes

# Leaves room for the endings within the 255 bytes that file systems allow a name.
_STEM_BYTES = 200


@dataclass(frozen=True)
class Inspected:
    """A page's result and, if it is ok, its counts, its summary table and the files written.

    `marks` is the share of the page's marks that was taken for writing, for print, and so on.
    """

    page: PageResult
    counts: Mapping[str, int] = field(default_factory=dict)
    measurements: Sequence[Mapping[str, Any]] = ()
    outputs: tuple[Path, ...] = ()
    marks: Mapping[str, float] = field(default_factory=dict)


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
            try:
                yield _inspected(done, binarization, out, taken)
            except InputError as error:
                yield Inspected(failed(done.result, error))


def _inspected(done: Processed, binarization: str, out: Path, taken: set[str]) -> Inspected:
    page, found = done.result, done.value
    files, legend = _separation(done, binarization)
    if page.status == "ok":
        files = {f"{name}.png": picture for name, picture in found.pictures.items()} | files
        files |= {f"{name}.csv": csv_bytes(rows) for name, rows in found.tables.items()}
        files["measurements.json"] = json_bytes(found.tables)
    stem = PurePath(page.file).stem.encode()[:_STEM_BYTES].decode(errors="ignore")
    stem += f"-page-{page.page}" if done.pages > 1 else ""
    outputs = _write(files, out, stem, taken)
    marks = {key.name: key.share for key in legend}
    if page.status != "ok":
        return Inspected(page, outputs=outputs, marks=marks)
    return Inspected(page, found.counts, found.tables["measurements"], outputs, marks)


def _separation(done: Processed, binarization: str) -> tuple[dict[str, bytes], tuple[Key, ...]]:
    """Also for a page that was refused, if it has marks: that is when one wants to see why."""
    result, kind = done.result, KINDS[done.result.kind]
    if result.status == "error" or not kind.has_pixels:
        return {}, ()
    page = kind.read(done.data, result.file, result.page)
    found = done.value.writing if done.value else label_marks(page, result.region, binarization)
    picture, legend = separation_png(page, found)
    return ({"separation.png": picture} if legend else {}), legend


def _write(files: Mapping[str, bytes], out: Path, stem: str, taken: set[str]) -> tuple[Path, ...]:
    """Under `<stem>-2` and so on where a name is that of an input or of another page's file."""
    for copy in count(1):
        paths = [out / f"{stem if copy == 1 else f'{stem}-{copy}'}-{name}" for name in files]
        if taken.isdisjoint(map(place_key, paths)):
            break
    taken.update(map(place_key, paths))
    for path, content in zip(paths, files.values(), strict=True):
        write_bytes(path, content)
    return tuple(paths)
