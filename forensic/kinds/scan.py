"""Running text on paper, scanned or photographed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from forensic.instructions import Instructions
from forensic.kinds.kind import Kind
from forensic.methods.protocol import Entry
from forensic.page import Page, Region, Writing

if TYPE_CHECKING:
    from forensic.copies import Shortlist


class Scan(Kind):
    name = "scan"
    noun = "scans"
    default_method = "auto"

    def count_pages(self, data: bytes, name: str) -> int:
        from forensic.loading import count_pages

        return count_pages(data, name)

    def read(self, data: bytes, name: str, number: int) -> Page:
        from forensic.loading import read_page

        return read_page(data, name, number)

    def open(
        self,
        data: bytes,
        name: str,
        number: int,
        region: Region | None,
        binarization: str,
        instructions: Instructions | None = None,
    ) -> tuple[Page, Writing]:
        from forensic.cleaning import prepare

        page = self.read(data, name, number)
        return page, prepare(page, region, binarization, instructions)

    def annotate(self, entry: Entry, writing: Writing) -> Entry:
        from forensic.copies import fingerprint
        from forensic.features.lettering import lettering

        entry = super().annotate(entry, writing)
        return replace(entry, fingerprint=fingerprint(writing), traits=lettering(writing))

    def unlike(self, questioned: Entry, known: Sequence[Entry]) -> str | None:
        from forensic.features.lettering import capitals_against_joined

        if not capitals_against_joined(questioned.traits, [entry.traits for entry in known]):
            return None
        return (
            "One side seems to be in block capitals and the other in joined writing, and one "
            "person's capitals do not resemble their joined hand. Obtain known writing in the "
            "style of the questioned writing."
        )

    def copy_finder(self, entries: Sequence[Entry]) -> Callable[[Entry], list[int]]:
        from forensic.copies import Fingerprints

        index = Fingerprints([entry.fingerprint for entry in entries])
        return lambda entry: index.holding(entry.fingerprint)

    def copy_shortlist(self) -> "Shortlist":
        from forensic.copies import Shortlist

        return Shortlist()

    def score(self, questioned: Entry, known: Sequence[Entry]) -> float:
        from forensic.methods.auto.scoring import plain_cosine

        return plain_cosine(questioned, known)
