"""The pictures and charts of a report, made afresh from the originals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from casefiles.explaining.explainer import Explainer
from casefiles.explaining.subject import PAIRS, Subject, id_of_pair
from casefiles.pages.processing import page_name
from casefiles.records import Examination, Originals, PageResult
from casefiles.reports import pictures
from casefiles.reports.pdf.graphics import Image
from forensic.explanation import LetterPair, Measurement, TiledPair, compare_profiles, profile
from forensic.kinds import KINDS
from forensic.page import Page
from recognition.support.errors import InputError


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
    population: tuple[PageResult, ...]
    rejected: tuple[int, int] = (0, 0)  # By the examiner: of the most alike, and of the least.


class Illustrator:
    """Its methods give the names of pictures in `images`, or None and a line in `warnings`."""

    def __init__(self, originals: Originals, decisions: Mapping[str, bool] | None = None) -> None:
        self._decisions = decisions or {}
        self.images: dict[str, Image] = {}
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
            return self.explainer.once("page", result, lambda page, _: self._picture(page, result))
        kind = KINDS[result.kind]
        if result.status == "error" or not kind.has_pixels or not result.sha256:
            return None
        try:
            page = kind.read(self._originals(result.sha256), result.file, result.page)
        except InputError as error:
            self._warn(result, error)
            return None
        return self._picture(page, result)

    def strip(self, result: PageResult) -> str | None:
        return self.explainer.once(
            "strip", result, lambda *both: self.add(pictures.strip_picture(*both))
        )

    def comparison(
        self, examination: Examination, result: PageResult, writer: str
    ) -> Illustration | None:
        subject = Subject.of(examination, result, writer)
        if not (explained := self.explainer.explain(subject, PAIRS)):
            return None
        found = explained.explanation
        others = [
            (page, measured)
            for page in subject.others
            if (measured := self.explainer.once("profile", page, lambda _, w: profile(w)))
        ]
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
            compare_profiles(
                profile(explained.questioned[1]),
                [profile(writing) for _, (_, writing) in explained.known],
                [each for _, each in others],
            ),
            tuple(page for page, _ in others),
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

    def _picture(self, page: Page, result: PageResult) -> str:
        return self.add(pictures.page_picture(page, result.region))

    def _warn(self, result: PageResult, error: InputError) -> None:
        warning = f"{page_name(result)} is left out of the pictures and charts: {error}"
        self.warnings += [warning] * (warning not in self.warnings)
