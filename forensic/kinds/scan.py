"""Running text on paper, scanned or photographed."""

from collections.abc import Sequence

from forensic.kinds.kind import Kind
from forensic.methods.protocol import Entry
from forensic.page import Page, Region, Writing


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
        self, data: bytes, name: str, number: int, region: Region | None, binarization: str
    ) -> tuple[Page, Writing]:
        from forensic.cleaning import prepare

        page = self.read(data, name, number)
        return page, prepare(page, region, binarization)

    def score(self, questioned: Entry, known: Sequence[Entry]) -> float:
        from forensic.methods.auto.scoring import plain_cosine

        return plain_cosine(questioned, known)
