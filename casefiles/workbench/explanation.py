"""A questioned page beside a writer's known pages, with what can be laid over them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from casefiles.explaining.subject import PAIRS, Subject, id_of_pair
from casefiles.pages.cuttings import png
from casefiles.pages.processing import page_name
from casefiles.records import Originals, PageResult
from casefiles.workbench.pictures import data_address
from forensic.page import Page, Region, Writing
from recognition.support.errors import InputError

if TYPE_CHECKING:
    from casefiles.explaining.explainer import Explainer
    from forensic.evidence.variation import Measurement
    from forensic.explanation.comparison import TiledPair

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
    sha256: str | None
    sample: int | None
    item: str | None
    writer: str | None


@dataclass(frozen=True)
class Cutting:
    """`box` is in the levelled picture, and `on_page` in pixels of the page as read."""

    box: Region
    picture: str
    on_page: Region


@dataclass(frozen=True)
class Pair:
    questioned: Cutting
    known: Cutting
    known_page: int
    label: str | None
    id: str


@dataclass(frozen=True)
class Explanation:
    """There is a `support` picture only for scans, by the default model if that gave the score."""

    questioned: Shown
    known: tuple[Shown, ...]
    support: str | None
    most_alike: tuple[Pair, ...]
    least_alike: tuple[Pair, ...]
    measurements: tuple["Measurement", ...]


def task_of(subject: Subject, read: Originals) -> Task:
    pages = (subject.questioned, *subject.known, *subject.contrasted)
    files = {sha256: read(sha256) for sha256 in {page.sha256 or "" for page in pages}}
    return Task(page_name(subject.questioned), subject, files)


def explain(task: Task) -> Explanation:
    explainer, files = _kept_explainer()
    files.clear()
    files.update(task.files)
    explained = explainer.explain(task.subject, PAIRS)
    assert explained is not None  # A page that cannot be opened has raised.
    found = explained.explanation
    return Explanation(
        _shown(task.subject.questioned, *explained.questioned),
        tuple(_shown(page, *opened) for page, opened in explained.known),
        None if found.support is None else data_address(png(found.support)),
        tuple(_pair(each, task.subject) for each in found.most_alike),
        tuple(_pair(each, task.subject) for each in found.least_alike),
        explainer.measurements(task.subject),
    )


@cache
def _kept_explainer() -> tuple["Explainer", dict[str, bytes]]:
    """One for the worker, since a questioned page is looked at beside one writer after another."""
    from casefiles.explaining.explainer import Explainer

    def fail(page: PageResult, error: InputError) -> NoReturn:
        raise error

    files: dict[str, bytes] = {}
    return Explainer(files.__getitem__, fail), files


def _pair(tiled: "TiledPair", subject: Subject) -> Pair:
    found = tiled.pair
    return Pair(
        Cutting(
            found.questioned.box, data_address(png(tiled.questioned)), found.questioned.on_page
        ),
        Cutting(found.known.box, data_address(png(tiled.known)), found.known.on_page),
        found.known_page,
        found.label,
        id_of_pair(found, subject.questioned, subject.known),
    )


def _shown(result: PageResult, page: Page, writing: Writing) -> Shown:
    import cv2

    from forensic.segmentation import segment
    from forensic.segmentation.cutting import cut, page_box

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
        data_address(png(picture)),
        data_address(png(_PAPER_AND_INK[ink])),
        tuple(loop.contour.astype(int).tolist() for loop in loops),
        result.sha256,
        result.sample,
        result.item,
        result.writer,
    )
