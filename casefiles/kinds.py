"""What depends on whether a page is a scan or pen input. The two are never compared."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from casefiles.batch import Inputs, Source, walk
from casefiles.records import Kind, PageResult
from forensic.methods import get_method
from forensic.methods.protocol import Entry, Method
from forensic.page import Page, Writing
from recognition.errors import InputError, ModelError, UsageError

KINDS: tuple[Kind, ...] = ("scan", "ink")
INK_METHOD = "pen-path"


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


def open_page(data: bytes, page: PageResult) -> tuple[Page, Writing]:
    """The page that a result names, from the bytes of its file, and the writing on it."""
    if page.kind == "ink":
        from forensic.ink import open_ink

        if page.page != 1:
            raise InputError(f"{page.file}: an ink file is one page. Leave the page number out.")
        return open_ink(data, page.file, page.region)
    from forensic.cleaning import prepare
    from forensic.loading import read_page

    read = read_page(data, page.file, page.page)
    return read, prepare(read, page.region)


def joined(inputs: Inputs) -> Source:
    """Several ink files as the one page that they are examined as."""
    from forensic.ink import join_ink

    sources = walk(inputs)
    data = join_ink([(source.name, source.read()) for source in sources])
    # Without folders, so that a report which shortens paths still names every file.
    names = " + ".join(PurePath(source.name).name for source in sources)
    return Source(f"{names} (joined)", data)


def files_in(page: PageResult) -> list[str | None]:
    """The hash of a page's file, and those of any ink files that were joined to make it."""
    if page.kind != "ink":
        return [page.sha256]
    from forensic.ink.joining import joined_from

    return [page.sha256, *(sha256 for _, sha256 in joined_from(page.steps))]


def uncalibrated_score(kind: Kind, questioned: Entry, known: Sequence[Entry]) -> float:
    if kind == "ink":
        from forensic.methods.pen_path import similarity

        return similarity(questioned, known)
    from forensic import evidence

    return evidence.uncalibrated_score(questioned, known)


def method_for(kind: Kind, name: str = "auto", classifier: str | None = None) -> Method:
    if kind == "scan" and name == INK_METHOD:
        raise UsageError(f"The method '{name}' is for pen input, and these pages are scans.")
    if kind == "ink" and (name not in ("auto", INK_METHOD) or classifier):
        raise UsageError(
            "Pen input has one method of its own. Leave out --method and --classifier."
        )
    return get_method(INK_METHOD if kind == "ink" else name, classifier)


@dataclass(frozen=True)
class Described:
    entry: Entry
    method: str
    model_id: str


@dataclass(frozen=True)
class Describe:
    """A worker's job: the entry of a page's writing, by a method that is loaded on first use."""

    kind: Kind
    name: str = "auto"
    model_id: str | None = None

    @classmethod
    def by(cls, kind: Kind, method: Method) -> dict[Kind, "Describe"]:
        """The job for pages of one kind, to be done with this very model."""
        return {kind: cls(kind, method.name, method.model_id)}

    @cached_property
    def _method(self) -> Method:
        method = method_for(self.kind, self.name)
        if self.model_id not in (None, method.model_id):
            raise ModelError(
                f"A worker has model {method.model_id}, not {self.model_id}. "
                "Install the same release of kaippada on every worker."
            )
        return method

    def __call__(self, writing: Writing) -> Described:
        return Described(self._method.describe(writing), self._method.name, self._method.model_id)
