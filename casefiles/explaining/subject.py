"""Which of an examination's pages explain one comparison."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from casefiles.records import Examination, PageResult

KNOWN_PAGES = 4
_OTHER_WRITERS = 12
_SUPPORT_OTHERS = 6


@dataclass(frozen=True)
class Subject:
    """A questioned page, one writer's pages, a page each of other writers, and what scored them."""

    questioned: PageResult
    known: tuple[PageResult, ...]
    others: tuple[PageResult, ...]
    method: str
    classifier: str | None
    model_id: str

    @classmethod
    def of(cls, examination: Examination, asked: PageResult, writer: str) -> "Subject":
        others = _comparable(examination.population, asked)
        others = [page for page in others if page.writer != writer and page.sha256 != asked.sha256]
        return cls(
            asked,
            tuple(known_pages(examination, asked, writer)[:KNOWN_PAGES]),
            tuple(others[:_OTHER_WRITERS]),
            examination.method,
            examination.classifier,
            examination.model_id,
        )

    @property
    def contrasted(self) -> tuple[PageResult, ...]:
        """The other writers' pages that the support picture is set against."""
        return self.others[:_SUPPORT_OTHERS]


def identity(page: PageResult) -> Hashable:
    return page.sha256, page.page, page.region


def known_pages(examination: Examination, asked: PageResult, writer: str) -> list[PageResult]:
    return [page for page in _comparable(examination.known, asked) if page.writer == writer]


def _comparable(pages: Sequence[PageResult], asked: PageResult) -> list[PageResult]:
    return [page for page in pages if page.status == "ok" and page.kind == asked.kind]
