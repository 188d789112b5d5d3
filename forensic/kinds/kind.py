"""What a kind of writing decides: how it is opened, described, scored, calibrated and explained.

The table is read at start-up, so every kind imports its heavy modules only when it is used.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, cast

from forensic.instructions import Agreement, Instructions
from forensic.methods.protocol import Calibratable, Method
from forensic.page import Entry, Page, Region, Step, Writing
from recognition.arrays import Array

if TYPE_CHECKING:
    from forensic.evidence import Calibration, ReferencePage
    from forensic.explanation.comparison import Explanation
    from forensic.screening.copies import Shortlist

MIXED_KINDS = (
    "Pen input and scans are not compared with each other, because the error rate of that has not "
    "been measured. Give known writing of the same kind as the questioned writing. Signatures "
    "are a kind of their own: give --kind signature for both sides."
)


class Kind(ABC):
    """The defaults suit running text, weighed against a reference population of other writers."""

    name: ClassVar[str]  # As stored in labs and printed in JSON.
    noun: ClassVar[str]  # As in "these pages are scans".
    default_method: ClassVar[str]
    has_pixels: ClassVar[bool] = True  # Whether regions and damaged copies of it mean anything.
    picture_note: ClassVar[str] = ""  # What a reader must know about its picture.
    no_ratio: ClassVar[str | None] = None  # Why it cannot be calibrated, if it cannot.
    uncalibrated: ClassVar[str | None] = None  # What a lab lacks, if not the usual reference pages.
    # Whether it is weighed against specimens of the same text, with simulation as the rival.
    by_specimens: ClassVar[bool] = False

    def is_simulation(self, file: str) -> bool:
        """Whether a file's folder says that it imitates its writer, and is not by them."""
        return False

    def claims(self, data: bytes) -> bool:
        """Whether a file is of this kind without anyone saying so."""
        return False

    @abstractmethod
    def count_pages(self, data: bytes, name: str) -> int: ...

    @abstractmethod
    def read(self, data: bytes, name: str, number: int) -> Page:
        """A page to look at, whether or not its writing can be used."""

    @abstractmethod
    def open(
        self,
        data: bytes,
        name: str,
        number: int,
        region: Region | None,
        binarization: str,
        instructions: Instructions | None = None,
    ) -> tuple[Page, Writing]:
        """A page and the writing on it. Raises UnsuitableError where there is none to compare."""

    def agreement(
        self, questioned: Entry, to_page: Array, known: Sequence[Entry]
    ) -> Agreement | None:
        """What should change on a page in the light of known ones. `to_page` is its Writing's."""
        return None

    def open_agreed(
        self,
        data: bytes,
        name: str,
        number: int,
        region: Region | None,
        binarization: str,
        instructions: Instructions | None,
        agreement: Agreement | None,
    ) -> tuple[Page, Writing]:
        """As `open`, with the changes that `agreement` asked for."""
        return self.open(data, name, number, region, binarization, instructions)

    def joined_files(self, steps: Sequence[Step]) -> list[tuple[str, str]]:
        """The name and SHA-256 of each file that was joined to make a page with these steps."""
        return []

    def annotate(self, entry: Entry, writing: Writing) -> Entry:
        """The entry with all else about its page that decides whether a ratio can be given."""
        return replace(entry, hands=writing.hands, doubts=writing.doubts)

    def copy_finder(self, entries: Sequence[Entry]) -> Callable[[Entry], list[int]]:
        """A search for the places of those entries that hold the very writing of another entry."""
        return lambda entry: []

    def unlike(self, questioned: Entry, known: Sequence[Entry]) -> str | None:
        """Why these two must not be weighed under any calibration, with the remedy, if so."""
        return None

    def copy_shortlist(self) -> "Shortlist | None":
        """An empty shortlist for this kind's fingerprints, if it has any."""
        return None

    @abstractmethod
    def score(self, questioned: Entry, known: Sequence[Entry]) -> float:
        """The likeness to one writer's entries where no calibration applies."""

    def describe_reference(self, writing: Writing, method: Method) -> "ReferencePage":
        from forensic.evidence import describe_reference

        described = describe_reference(writing, method)
        return replace(described, whole=self.annotate(described.whole, writing))

    def label_reference(self, described: "ReferencePage", file: str) -> "ReferencePage":
        """With whatever its file's name says of it."""
        return described

    def unfit_references(self, pages: Sequence["ReferencePage"], method: Method) -> dict[int, str]:
        """By place, why each page that would spoil a calibration would do so."""
        from forensic.evidence.population import unfit_pages

        return unfit_pages(pages, cast(Calibratable, method), self.copy_finder)

    def plan_studies(self, writers: Sequence[str], hashes: Sequence[str]) -> Mapping[int, Any]:
        """The reference pages to open again for `study_reference`, by place, each with its plan."""
        from forensic.evidence.population import plan_studies

        return plan_studies(writers, hashes) if self.has_pixels else {}

    def study_reference(
        self, described: "ReferencePage", page: Page, writing: Writing, method: Method, plan: Any
    ) -> "ReferencePage":
        from forensic.evidence.population import study

        return study(described, page, writing, method, plan)

    def calibrate(
        self,
        pages: Sequence["ReferencePage"],
        writers: Sequence[str],
        hashes: Sequence[str],
        method: Method,
    ) -> "Calibration":
        from forensic.evidence import calibrate

        return calibrate(pages, writers, hashes, method)

    def load_calibration(self, data: bytes, name: str) -> "Calibration":
        from forensic.evidence import Calibration

        return Calibration.from_bytes(data, name)

    def verbal(self, log10_lr: float) -> str:
        from forensic.evidence import verbal

        return verbal(log10_lr)

    def explain(
        self,
        questioned: tuple[Page, Writing],
        known: Sequence[tuple[Page, Writing]],
        others: Sequence[Entry],
        method: Method | None,
        pairs: int,
    ) -> "Explanation":
        """`method` gave the score, or is None if it no longer exists; `others` are its entries."""
        from forensic.explanation.comparison import explain

        return explain(questioned, known, others, method, pairs)
