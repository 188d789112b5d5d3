"""The rows of the Finding: each result that stands, and each that a later examination replaced."""

from collections.abc import Sequence
from dataclasses import dataclass

from casefiles.records import Case, Comparison, Examination, PageResult
from casefiles.superseding import superseded


@dataclass(frozen=True)
class Outcome:
    """One questioned page against one writer, or, with no `result`, its search.

    `replaced_by` is the number of the later examination of the same question, if there is one.
    """

    record: Examination
    number: int
    page: PageResult
    result: Comparison | None
    replaced_by: int | None
    stands: bool


def outcomes_of(examinations: Sequence[Examination], case: Case | None) -> list[Outcome]:
    """A page's writers come best supported first. A result that was replaced still `stands` in a
    report that leaves out what replaced it.
    """
    everything = case.examinations if case and all(e.number for e in examinations) else examinations
    numbers = [each.number or place + 1 for place, each in enumerate(everything)]
    reported = {each.number or place + 1 for place, each in enumerate(examinations)}
    replaced, found = superseded(everything), []
    for place, (record, number) in enumerate(zip(everything, numbers, strict=True)):
        for at, page in enumerate(record.questioned if number in reported else ()):
            for result in [None] if page.candidates else sorted(page.comparisons, key=_support):
                later = replaced.get((place, at, result.writer if result else None))
                by = None if later is None else numbers[later]
                found.append(Outcome(record, number, page, result, by, by not in reported))
    return found


def _support(result: Comparison) -> tuple[float, float]:
    """No ratio ranks with a ratio of 1."""
    return -(result.log10_lr or 0), -result.score
