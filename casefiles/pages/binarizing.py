"""Pages written out as black ink on white, under names that lose nothing."""

import io
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from PIL import Image, PngImagePlugin

from casefiles.batch import Inputs, Progress, Source, run_batch, walk
from casefiles.batch.sources import folded, readable
from forensic.cleaning.binarize import binarize, get_threshold
from forensic.loading import read_pages
from forensic.page import Page
from recognition.support.errors import InputError
from recognition.support.files import write_bytes

# Written into each picture, so that a second run replaces the first one's and nothing else.
_MAKER = "kaippada binarize"


@dataclass(frozen=True)
class Binarized:
    """What became of one page: `outputs` when `status` is "ok", else `reason`."""

    file: str
    page: int
    status: str
    outputs: tuple[str, ...] = ()
    reason: str | None = None
    warnings: tuple[str, ...] | None = None


def binarize_files(
    inputs: Inputs,
    out: Path,
    method: str = "auto",
    jobs: int | None = None,
    progress: Progress = lambda done, total: None,
) -> Iterator[Binarized]:
    """Write every page of every file into `out`."""
    get_threshold(method)
    sources = walk(inputs)
    folder = out.resolve()
    # What an earlier run left in a folder that is searched is no input, unless nothing else is.
    sources = [source for source in sources if not _left_in(folder, source)] or sources
    names = _Names(out, sources)
    for done, (source, pages) in enumerate(run_batch(partial(_draw, method), sources, jobs), 1):
        pages = [pages] if isinstance(pages, InputError) else pages
        for number, drawn in enumerate(pages, 1):
            try:
                if isinstance(drawn, InputError):
                    raise drawn
                png, warnings = drawn
                path = names.take(source, number if len(pages) > 1 else None)
                write_bytes(path, png)
            except InputError as error:
                yield Binarized(source.name, number, "error", reason=str(error))
            else:
                outputs = (readable(str(path)),)
                yield Binarized(source.name, number, "ok", outputs, warnings=warnings or None)
        progress(done, len(sources))


def _draw(method: str, source: Source) -> list[tuple[bytes, tuple[str, ...]] | InputError]:
    pages = read_pages(source.read(), source.name)
    return [
        page if isinstance(page, InputError) else (_png(page, method), page.warnings)
        for page in pages
    ]


def _png(page: Page, method: str) -> bytes:
    notes, buffer = PngImagePlugin.PngInfo(), io.BytesIO()
    notes.add_text("Software", _MAKER)
    image = Image.fromarray(~binarize(page.grey, method)).convert("L")
    image.save(buffer, "PNG", pnginfo=notes, dpi=page.dpi, compress_level=3)
    return buffer.getvalue()


def _is_ours(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return b"tEXtSoftware\0" + _MAKER.encode() in file.read(256)
    return False


def _left_in(folder: Path, source: Source) -> bool:
    return bool(source.path and source.path.parent.resolve() == folder and _is_ours(source.path))


class _Names:
    """`<stem>.png`, or `<stem>-2.png` and so on where that would replace something."""

    def __init__(self, out: Path, sources: list[Source]) -> None:
        self._out = out
        self._inputs = {os.path.realpath(source.path) for source in sources if source.path}
        self._stems = {folded(_stem(source)) for source in sources}
        self._taken: set[str] = set()

    def take(self, source: Source, page: int | None) -> Path:
        stem = _stem(source)
        wanted = stem if page is None else f"{stem}-page-{page}"
        names = (wanted if copy == 1 else f"{wanted}-{copy}" for copy in count(1))
        name = next(name for name in names if self._is_free(name, own=name == stem))
        self._taken.add(folded(name))
        return self._out / f"{name}.png"

    def _is_free(self, name: str, own: bool) -> bool:
        if folded(name) in self._taken or (not own and folded(name) in self._stems):
            return False
        path = self._out / f"{name}.png"
        if os.path.realpath(path) in self._inputs:
            return False
        return not os.path.lexists(path) or _is_ours(path)


def _stem(source: Source) -> str:
    return source.path.stem if source.path else "page"
