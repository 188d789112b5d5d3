"""The pictures and charts of a report, made afresh from the originals."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from casefiles.pages.processing import open_page, page_name
from casefiles.records import Examination, Originals, PageResult
from casefiles.reports import pictures
from casefiles.reports.pdf.graphics import Image
from forensic.explanation import (
    LetterPair,
    Measurement,
    compare_profiles,
    letter_chart,
    profile,
    support_overlay,
)
from forensic.loading import read_page
from forensic.methods import get_method
from forensic.page import Page, Step, Writing
from recognition.support.errors import InputError

_PAIRS = 6
_KNOWN_PAGES = 4
_POPULATION = 12
SUPPORT_OTHERS = 6  # Other writers' pages that the support picture is set against.
_PAGES_HELD = _KNOWN_PAGES + 2

Made = TypeVar("Made")
Opened = tuple[Page, Writing]


@dataclass(frozen=True)
class PairPictures:
    """`questioned` and `known` name pictures."""

    pair: LetterPair
    questioned: str
    known: str


@dataclass(frozen=True)
class Illustration:
    """A questioned page beside one writer. `known` holds the pages that the charts draw on."""

    writer: str
    known: tuple[PageResult, ...]
    most_alike: tuple[PairPictures, ...]
    least_alike: tuple[PairPictures, ...]
    pairs_compared: int
    support: str | None
    measurements: tuple[Measurement, ...]
    population: tuple[PageResult, ...]


class Illustrator:
    """Its methods give the names of pictures in `images`, or None and a line in `warnings`."""

    def __init__(self, originals: Originals) -> None:
        self.images: dict[str, Image] = {}
        self.warnings: list[str] = []
        self.steps: dict[Hashable, tuple[Step, ...]] = {}
        self._originals = originals
        self._held: dict[Hashable, Opened | None] = {}
        self._made: dict[Hashable, Any] = {}

    def add(self, image: Image) -> str:
        name = f"picture {len(self.images)}"
        self.images[name] = image
        return name

    def page(self, result: PageResult) -> str | None:
        if result.status == "ok":
            return self._once("page", result, lambda page, _: self._picture(page, result))
        if result.status == "error" or result.kind != "scan" or not result.sha256:
            return None
        try:
            page = read_page(self._originals(result.sha256), result.file, result.page)
        except InputError as error:
            self._warn(result, error)
            return None
        return self._picture(page, result)

    def strip(self, result: PageResult) -> str | None:
        return self._once("strip", result, lambda *both: self.add(pictures.strip_picture(*both)))

    def comparison(
        self, examination: Examination, result: PageResult, writer: str
    ) -> Illustration | None:
        asked = self._open(result)
        theirs = known_pages(examination, result, writer)[:_KNOWN_PAGES]
        known = [(page, opened) for page in theirs if (opened := self._open(page))]
        if not asked or not known:
            return None
        writings = [writing for _, (_, writing) in known]
        chart = letter_chart(asked[1], writings, _PAIRS)

        def pictured(pair: LetterPair) -> PairPictures:
            boxes = pair.questioned.box, pair.known.box
            return PairPictures(
                pair,
                self.add(pictures.letter_picture(*asked, *boxes)),
                self.add(pictures.letter_picture(*known[pair.known_page][1], *boxes[::-1])),
            )

        others = [
            (page, measured)
            for page in other_writers(examination, result, writer)
            if (measured := self._once("profile", page, lambda _, writing: profile(writing)))
        ]
        return Illustration(
            writer,
            tuple(page for page, _ in known),
            tuple(map(pictured, chart.most_alike)),
            tuple(map(pictured, chart.least_alike)),
            chart.compared,
            self._support(examination, asked[1], writings, [page for page, _ in others]),
            compare_profiles(
                profile(asked[1]), list(map(profile, writings)), [each for _, each in others]
            ),
            tuple(page for page, _ in others),
        )

    def _support(
        self,
        examination: Examination,
        asked: Writing,
        known: Sequence[Writing],
        others: Sequence[PageResult],
    ) -> str | None:
        """Only the model that gave the score can say where the score came from."""
        from forensic.methods.auto import support_map

        method = get_method("auto")
        if (examination.model_id, examination.classifier) != (method.model_id, None):
            return None
        entries = (
            self._once("entry", page, lambda _, w: method.describe(w))
            for page in others[:SUPPORT_OTHERS]
        )
        points, support = support_map(
            asked, list(map(method.describe, known)), [entry for entry in entries if entry]
        )
        return self.add(pictures.overlay_picture(support_overlay(asked, points, support)))

    def _picture(self, page: Page, result: PageResult) -> str:
        return self.add(pictures.page_picture(page, result.region))

    def _once(
        self, what: str, result: PageResult, make: Callable[[Page, Writing], Made]
    ) -> Made | None:
        key = what, identity(result)
        if key not in self._made:
            opened = self._open(result)
            self._made[key] = make(*opened) if opened else None
        return self._made[key]

    def _open(self, result: PageResult) -> Opened | None:
        """A page at full size is large, so only the last few used are held."""
        key = identity(result)
        try:
            if key in self._held:
                opened = self._held.pop(key)
            else:
                opened = open_page(self._originals(result.sha256 or ""), result)
                self.steps[key] = opened[1].steps
        except InputError as error:
            self._warn(result, error)
            opened = None
        self._held[key] = opened
        if len(self._held) > _PAGES_HELD:
            del self._held[next(iter(self._held))]
        return opened

    def _warn(self, result: PageResult, error: InputError) -> None:
        warning = f"{page_name(result)} is left out of the pictures and charts: {error}"
        self.warnings += [warning] * (warning not in self.warnings)


def identity(page: PageResult) -> Hashable:
    return page.sha256, page.page, page.region


def known_pages(examination: Examination, asked: PageResult, writer: str) -> list[PageResult]:
    return [page for page in _comparable(examination.known, asked) if page.writer == writer]


def other_writers(examination: Examination, asked: PageResult, writer: str) -> list[PageResult]:
    pages = _comparable(examination.population, asked)
    return [p for p in pages if p.writer != writer and p.sha256 != asked.sha256][:_POPULATION]


def _comparable(pages: Sequence[PageResult], asked: PageResult) -> list[PageResult]:
    return [page for page in pages if page.status == "ok" and page.kind == asked.kind]
