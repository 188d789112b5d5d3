"""The examiner's own work in a case, in lines for a terminal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from casefiles.records import Case


def work_lines(case: "Case") -> Iterator[str]:
    for name, text in vars(case.particulars).items():
        if text:
            yield f"{name.replace('_', ' ').capitalize()}: {text}"
    for item in case.items:
        sheet = item.exhibit or f"sample {item.sample}"
        whose = ", ".join(filter(None, (item.role, item.writer, item.kind, item.description)))
        box = ",".join(map(str, item.region))
        yield f"Item {item.label}: {box} of {sheet}, page {item.page} ({whose})"
    for correction in case.corrections:
        changes = "; ".join(f"{c.field} '{c.was}' to '{c.now}'" for c in correction.changes)
        yield f"Corrected in {correction.exhibit or 'the case'}: {changes}. {correction.why}"
    for grouping in case.groupings:
        yield f"Grouping {grouping.id}: {grouping.finding}"
    for reading in case.readings:
        yield f"Reading {reading.id}: {reading.value:g} {reading.unit}. {reading.label}"
    for view in case.views:
        yield f"View {view.id}: {view.title}"
    for chart in case.charts:
        yield f"Chart {chart.id}: {chart.title}"
        for row in chart.rows:
            yield from (
                f"  {o.number}. {row.title}, {o.verdict}: {o.text}" for o in row.observations
            )
    for each in case.conclusions:
        yield f"Conclusion {each.id}: {each.question} {each.conclusion}\n  Reasons: {each.reasons}"
        if each.covers < len(case.examinations):
            yield f"  Warning: it was written before examination {each.covers + 1}."
    if review := case.review:
        stand = "agrees" if review.agrees else "does not agree"
        yield f"Review: {review.reviewer} {stand}. {review.remarks}".strip()
        if not review.current:
            yield "  Warning: the work has changed since."
