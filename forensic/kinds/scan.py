"""Running text on paper, scanned or photographed."""

from collections.abc import Sequence
from dataclasses import replace

from forensic.instructions import Instructions
from forensic.kinds.fingerprinted import Fingerprinted
from forensic.methods.protocol import Entry
from forensic.page import Page, Region, Writing


class Scan(Fingerprinted):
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
        from forensic.features.lettering import lettering

        return replace(super().annotate(entry, writing), traits=lettering(writing))

    def unlike(self, questioned: Entry, known: Sequence[Entry]) -> str | None:
        from forensic.features.lettering import capitals_against_joined

        if not capitals_against_joined(questioned.traits, [entry.traits for entry in known]):
            return None
        return (
            "One side seems to be in block capitals and the other in joined writing, and one "
            "person's capitals do not resemble their joined hand. Obtain known writing in the "
            "style of the questioned writing."
        )

    def score(self, questioned: Entry, known: Sequence[Entry]) -> float:
        from forensic.methods.auto.scoring import plain_cosine

        return plain_cosine(questioned, known)
