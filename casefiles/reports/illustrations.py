"""The pictures and charts of a report, made afresh from the originals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from casefiles.explaining.explainer import Explainer
from casefiles.explaining.subject import PAIRS, Subject, id_of_pair
from casefiles.pages.processing import page_name
from casefiles.records import Examination, Originals, PageResult
from casefiles.reports import pictures
from casefiles.reports.pdf.graphics import Image
from forensic.evidence.variation import Measurement
from forensic.explanation.comparison import TiledPair
from forensic.explanation.letter_pairs import LetterPair
from forensic.kinds import KINDS
from forensic.page import Page, Writing
from recognition.support.errors import InputError


@dataclass(frozen=True)
class PageLayout:
    """The most that a page's picture, and any `detail` of its writing, may be high, in mm."""

    height: int
    detail: str | None = None
    detail_height: int = 0


@dataclass(frozen=True)
class PairPictures:
    """`questioned` and `known` name pictures. The examiner may have `accepted` the pair."""

    pair: LetterPair
    questioned: str
    known: str
    accepted: bool = False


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
    population: Sequence[int]  # The reference writers behind the measurements, by number.
    rejected: tuple[int, int] = (0, 0)  # By the examiner: of the most alike, and of the least.


class Illustrator:
    """Its methods give the names of pictures in `images`, or None and a line in `warnings`."""

    def __init__(self, originals: Originals, decisions: Mapping[str, bool] | None = None) -> None:
        self._decisions = decisions or {}
        self.images: dict[str, Image] = {}
        self.layouts: dict[str, PageLayout] = {}
        self.warnings: list[str] = []
        self._originals = originals
        self.explainer = Explainer(originals, self._warn)
        self.steps = self.explainer.steps

    def add(self, image: Image) -> str:
        name = f"picture {len(self.images)}"
        self.images[name] = image
        return name

    def page(self, result: PageResult) -> str | None:
        if result.status == "ok":
            return self.explainer.once("page", result, lambda *both: self._picture(result, *both))
        kind = KINDS[result.kind]
        if result.status == "error" or not kind.has_pixels or not result.sha256:
            return None
        try:
            page = kind.read(self._originals(result.sha256), result.file, result.page)
        except InputError as error:
            self._warn(result, error)
            return None
        return self._picture(result, page)

    def strip(self, result: PageResult) -> str | None:
        whole = KINDS[result.kind].by_specimens
        draw = pictures.signature_strip if whole else pictures.strip_picture
        return self.explainer.once("strip", result, lambda *both: self.add(draw(*both)))

    def comparison(
        self, examination: Examination, result: PageResult, writer: str
    ) -> Illustration | None:
        subject = Subject.of(examination, result, writer)
        if not (explained := self.explainer.explain(subject, PAIRS)):
            return None
        found = explained.explanation
        writers = max((each["writers"] for each in subject.variation.values()), default=0)
        known = tuple(page for page, _ in explained.known)
        most = self._standing(found.most_alike, result, known)
        least = self._standing(found.least_alike, result, known)
        return Illustration(
            writer,
            known,
            most,
            least,
            found.pairs_compared,
            None if found.support is None else self.add(pictures.overlay_picture(found.support)),
            self.explainer.measurements(subject),
            range(writers),
            (len(found.most_alike) - len(most), len(found.least_alike) - len(least)),
        )

    def _standing(
        self, pairs: Sequence[TiledPair], asked: PageResult, known: Sequence[PageResult]
    ) -> tuple[PairPictures, ...]:
        """Those that the examiner has not rejected."""
        decided = (self._decisions.get(id_of_pair(each.pair, asked, known)) for each in pairs)
        return tuple(
            PairPictures(
                tiled.pair,
                self.add(pictures.jpeg_picture(tiled.questioned)),
                self.add(pictures.jpeg_picture(tiled.known)),
                bool(accepted),
            )
            for tiled, accepted in zip(pairs, decided, strict=True)
            if accepted is not False
        )

    def _picture(self, result: PageResult, page: Page, writing: Writing | None = None) -> str:
        name = self.add(pictures.page_picture(page, result.region))
        height, legible = pictures.legible_height(page, writing)
        if writing and KINDS[result.kind].by_specimens:  # It is enlarged in its own section.
            height, legible = pictures.height_with_signature(page, writing), True
        self.layouts[name] = PageLayout(height)
        if writing and not legible:
            detail, detail_height = pictures.writing_picture(page, writing)
            self.layouts[name] = PageLayout(height, self.add(detail), detail_height)
        return name

    def _warn(self, result: PageResult, error: InputError) -> None:
        warning = f"{page_name(result)} is left out of the pictures and charts: {error}"
        self.warnings += [warning] * (warning not in self.warnings)
