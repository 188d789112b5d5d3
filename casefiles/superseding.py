"""Which results of a case no longer stand, because a later examination put the same question."""

from collections.abc import Sequence

from casefiles.records import Examination, PageResult
from casefiles.regions import overlap

# An examination's place in the sequence, a questioned page's place in it, and a writer. The writer
# is None for a search, whose question is which of the enrolled writers the page is most like.
Question = tuple[int, int, str | None]


def superseded(examinations: Sequence[Examination]) -> dict[Question, int]:
    """For each result that was replaced, the place of the latest examination that replaced it."""
    asked: dict[tuple[object, ...], list[tuple[Question, PageResult]]] = {}
    replaced = {}
    for place, examination in enumerate(examinations):
        for at, page in enumerate(examination.questioned):
            for writer in writers_asked(page):
                earlier = asked.setdefault((page.sha256, page.page, page.kind, writer), [])
                for question, other in earlier:
                    if question[0] < place and _same_writing(page, other):
                        replaced[question] = place
                earlier.append(((place, at, writer), page))
    return replaced


def writers_asked(page: PageResult) -> list[str | None]:
    return [None] if page.candidates else [each.writer for each in page.comparisons]


def _same_writing(first: PageResult, second: PageResult) -> bool:
    """Two marked items are two questions even where their boxes meet."""
    if first.item and second.item and first.region != second.region:
        return first.item == second.item
    return overlap(first.region, second.region)
