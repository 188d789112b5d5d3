"""A questioned page beside a writer's known pages, with what can be laid over them."""

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from casefiles.explaining.subject import Subject
from casefiles.pages.processing import page_name
from casefiles.records import Examination, Originals, PageResult
from casefiles.workbench.pictures import png
from forensic.page import Page, Region, Writing
from recognition.support.errors import InputError, UsageError

if TYPE_CHECKING:
    from casefiles.explaining.explainer import Explainer
    from forensic.explanation import TiledPair

_PAIRS = 8
_MOST_PIXELS = 8e6
# A colour that no page has, since pages are grey, and that the support picture does not use.
_PAPER_AND_INK = np.array([(255, 255, 255), (0, 112, 104)], np.uint8)


@dataclass(frozen=True)
class Task:
    """What a worker needs to explain a comparison. `files` are by SHA-256."""

    name: str
    subject: Subject
    files: Mapping[str, bytes]


@dataclass(frozen=True)
class Shown:
    """A page, levelled and at the standard letter size. Its pictures are data addresses.

    `picture` has the page's own pixels. `box` is around the ink, and `loops` are outlines.
    """

    file: str
    page: int
    exhibit: str | None
    width: int
    height: int
    box: Region
    picture: str
    ink: str
    loops: tuple[list[list[int]], ...]


@dataclass(frozen=True)
class Cutting:
    box: Region
    picture: str


@dataclass(frozen=True)
class Pair:
    questioned: Cutting
    known: Cutting
    known_page: int
    label: str | None


@dataclass(frozen=True)
class Explanation:
    """There is a `support` picture only for scans, by the default model if that gave the score."""

    questioned: Shown
    known: tuple[Shown, ...]
    support: str | None
    most_alike: tuple[Pair, ...]
    least_alike: tuple[Pair, ...]


def task_of(examination: Examination, index: int, writer: str, read: Originals) -> Task:
    pages = examination.questioned
    if not 0 <= index < len(pages) or pages[index].status != "ok":
        raise UsageError("That questioned page was not examined. Choose another.")
    subject = Subject.of(examination, pages[index], writer)
    if not subject.known:
        raise UsageError(f"This examination holds no page of '{writer}'. Compare with them first.")
    hashes = {page.sha256 or "" for page in (pages[index], *subject.known, *subject.contrasted)}
    return Task(page_name(pages[index]), subject, {sha256: read(sha256) for sha256 in hashes})


def explain(task: Task) -> Explanation:
    explainer, files = _kept_explainer()
    files.clear()
    files.update(task.files)
    explained = explainer.explain(task.subject, _PAIRS)
    assert explained is not None  # A page that cannot be opened has raised.
    found = explained.explanation
    return Explanation(
        _shown(task.subject.questioned, *explained.questioned),
        tuple(_shown(page, *opened) for page, opened in explained.known),
        None if found.support is None else _address(png(found.support)),
        tuple(map(_pair, found.most_alike)),
        tuple(map(_pair, found.least_alike)),
    )


@cache
def _kept_explainer() -> tuple["Explainer", dict[str, bytes]]:
    """One for the worker, since a questioned page is looked at beside one writer after another."""
    from casefiles.explaining.explainer import Explainer

    def fail(page: PageResult, error: InputError) -> NoReturn:
        raise error

    files: dict[str, bytes] = {}
    return Explainer(files.__getitem__, fail), files


def _pair(tiled: "TiledPair") -> Pair:
    found = tiled.pair
    return Pair(
        Cutting(found.questioned.box, _address(png(tiled.questioned))),
        Cutting(found.known.box, _address(png(tiled.known))),
        found.known_page,
        found.label,
    )


def _shown(result: PageResult, page: Page, writing: Writing) -> Shown:
    import cv2

    from forensic.explanation import cut, page_box
    from forensic.segmentation import segment

    height, width = writing.ink.shape
    whole = Region(0, 0, width, height)
    on_page = page_box(writing, whole)
    pixels = min(max(on_page.width * on_page.height, width * height), _MOST_PIXELS)
    picture = cut(page, writing, whole, float(np.sqrt(pixels / (width * height))))
    ink = writing.ink.astype(np.uint8)
    loops = (loop for character in segment(writing).characters for loop in character.loops)
    return Shown(
        result.file,
        result.page,
        result.exhibit,
        width,
        height,
        Region(*cv2.boundingRect(ink)),
        _address(png(picture)),
        _address(png(_PAPER_AND_INK[ink])),
        tuple(loop.contour.astype(int).tolist() for loop in loops),
    )


def _address(picture: bytes) -> str:
    return f"data:image/png;base64,{b64encode(picture).decode()}"
