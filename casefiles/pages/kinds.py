"""What depends on whether a page is a scan or pen input. The two are never compared."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import PurePath

from casefiles.batch import Inputs, Source, walk
from casefiles.records import Kind, PageResult
from forensic.page import Page, Writing
from recognition.support.errors import InputError

KINDS: tuple[Kind, ...] = ("scan", "ink")


def kind_of(data: bytes) -> Kind:
    """Told from the first bytes, without decoding."""
    from recognition.ink.formats import is_ink

    return "ink" if is_ink(data) else "scan"


def kind_to_examine(known: Collection[Kind], questioned: Iterable[Source]) -> Kind:
    """The kind of the known pages; if there are both, that of the first questioned file."""
    if len(known) == 1:
        return next(iter(known))
    for source in questioned:
        with suppress(InputError):
            return kind_of(source.read())
    return "scan"


def count_pages(data: bytes, page: PageResult) -> int:
    from forensic import loading

    return 1 if page.kind == "ink" else loading.count_pages(data, page.file)


def open_page(data: bytes, page: PageResult, binarization: str = "auto") -> tuple[Page, Writing]:
    """The page that a result names, from the bytes of its file, and the writing on it."""
    if page.kind == "ink":
        from forensic.pen import open_ink

        if page.page != 1:
            raise InputError(f"{page.file}: an ink file is one page. Leave the page number out.")
        return open_ink(data, page.file, page.region)
    from forensic.cleaning import prepare
    from forensic.loading import read_page

    read = read_page(data, page.file, page.page)
    return read, prepare(read, page.region, binarization)


def joined(inputs: Inputs) -> Source:
    """Several ink files as the one page that they are examined as."""
    from forensic.pen import join_ink

    sources = walk(inputs)
    data = join_ink([(source.name, source.read()) for source in sources])
    # Without folders, so that a report which shortens paths still names every file.
    names = " + ".join(PurePath(source.name).name for source in sources)
    return Source(f"{names} (joined)", data)


def files_in(page: PageResult) -> list[str | None]:
    """The hash of a page's file, and those of any ink files that were joined to make it."""
    if page.kind != "ink":
        return [page.sha256]
    from forensic.pen.joining import joined_from

    return [page.sha256, *(sha256 for _, sha256 in joined_from(page.steps))]
