"""A questioned page beside a writer's known pages, with what can be laid over them."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from casefiles.pages.kinds import open_page
from casefiles.pages.processing import page_name
from casefiles.records import Examination, Originals, PageResult
from casefiles.workbench.pictures import png
from forensic.methods.protocol import Entry
from forensic.page import Page, Region, Writing
from recognition.support.errors import UsageError

_KNOWN_PAGES = 4
_PAIRS = 8
_MOST_PIXELS = 8e6
# A colour that no page has, since pages are grey, and that the support picture does not use.
_PAPER_AND_INK = np.array([(255, 255, 255), (0, 112, 104)], np.uint8)


@dataclass(frozen=True)
class Subject:
    """`model` is the examination's model id and classifier, and `files` are by SHA-256."""

    name: str
    questioned: PageResult
    known: tuple[PageResult, ...]
    others: tuple[PageResult, ...]
    model: tuple[str, str | None]
    files: Mapping[str | None, bytes]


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


def subject_of(examination: Examination, index: int, writer: str, read: Originals) -> Subject:
    from casefiles.reports.illustrations import SUPPORT_OTHERS, known_pages, other_writers

    pages = examination.questioned
    if not 0 <= index < len(pages) or pages[index].status != "ok":
        raise UsageError("That questioned page was not examined. Choose another.")
    known = tuple(known_pages(examination, pages[index], writer)[:_KNOWN_PAGES])
    if not known:
        raise UsageError(f"This examination holds no page of '{writer}'. Compare with them first.")
    others = tuple(other_writers(examination, pages[index], writer))[:SUPPORT_OTHERS]
    files = {page.sha256: read(page.sha256 or "") for page in (pages[index], *known, *others)}
    model = examination.model_id, examination.classifier
    return Subject(page_name(pages[index]), pages[index], known, others, model, files)


def explain(subject: Subject) -> Explanation:
    from casefiles.reports.pictures import letter_picture
    from forensic.explanation import LetterPair, letter_chart

    pages = (subject.questioned, *subject.known)
    asked, *known = (_opened(subject.files[page.sha256], _bare(page)) for page in pages)
    writings = [writing for _, writing in known]

    def cutting(opened: tuple[Page, Writing], box: Region, partner: Region) -> Cutting:
        return Cutting(box, _address(letter_picture(*opened, box, partner).data, "jpeg"))

    def pair(found: LetterPair) -> Pair:
        boxes = found.questioned.box, found.known.box
        theirs = cutting(known[found.known_page], *boxes[::-1])
        return Pair(cutting(asked, *boxes), theirs, found.known_page, found.label)

    chart = letter_chart(asked[1], writings, _PAIRS)
    return Explanation(
        _shown(subject.questioned, *asked),
        tuple(_shown(page, *opened) for page, opened in zip(subject.known, known, strict=True)),
        _support(subject, asked[1], writings),
        tuple(map(pair, chart.most_alike)),
        tuple(map(pair, chart.least_alike)),
    )


def _bare(page: PageResult) -> PageResult:
    return PageResult(page.file, page.page, kind=page.kind, region=page.region)


# One questioned page is looked at beside one writer after another.
_opened = lru_cache(_KNOWN_PAGES + 2)(open_page)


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


@lru_cache(16)
def _entry(data: bytes, page: PageResult) -> Entry:
    from forensic.methods import get_method

    return get_method("auto").describe(open_page(data, page)[1])


def _support(subject: Subject, asked: Writing, known: Sequence[Writing]) -> str | None:
    from forensic.explanation import support_overlay
    from forensic.methods import get_method
    from forensic.methods.auto import support_map

    method = get_method("auto")
    if subject.model != (method.model_id, None):
        return None
    others = [_entry(subject.files[page.sha256], _bare(page)) for page in subject.others]
    points, support = support_map(asked, list(map(method.describe, known)), others)
    return _address(png(support_overlay(asked, points, support)))


def _address(picture: bytes, kind: str = "png") -> str:
    return f"data:image/{kind};base64,{b64encode(picture).decode()}"
