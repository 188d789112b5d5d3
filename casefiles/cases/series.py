"""Grouping a case's exhibits, and keeping the result for good."""

from collections.abc import Sequence
from dataclasses import replace

from casefiles.batch import Progress, Workers
from casefiles.cases.examinations import named_parts, present_parts, request_for
from casefiles.cases.register import case_key, read_case
from casefiles.examining import series
from casefiles.records import Grouping
from casefiles.store import audit, instructions, parts
from casefiles.store.database import Store
from casefiles.store.names import name_key
from forensic.kinds import KINDS
from recognition.support.errors import UsageError


def group_exhibits(
    store: Store,
    workers: Workers,
    number: str,
    labels: Sequence[str],
    writer: str | None,
    calibration: str | None,
    progress: Progress | None,
) -> Grouping:
    """The exhibits or items named; else the questioned ones, or all the `writer`'s specimens."""
    with store.reading() as db:
        case = read_case(db, number)
    store.require_writable()
    present = present_parts(store, case)
    chosen = [part for label in labels for part in named_parts(case, present, label, False)]
    theirs = [each for each in present if name_key(each.writer or "") == name_key(writer or "")]
    if writer and (stray := next((each for each in chosen if each not in theirs), None)):
        raise UsageError(f"{stray.label} is not known writing of '{writer}'. Leave it out.")
    text = [each for each in theirs if not (each.kind and KINDS[each.kind].by_specimens)]
    instructed = instructions.of_all_files(store)
    requests = [request_for(store, part, instructed) for part in dict.fromkeys(chosen or text)]
    if writer and not labels:
        marked = {each.sample for each in requests}
        requests += [r for r in series.specimen_requests(store, writer) if r.sample not in marked]
    if not requests:
        whose = f"known writing of '{writer}'" if writer else "questioned writing"
        raise UsageError(f"Case '{case.number}' has no {whose}. Add some with 'kaippada case add'.")
    named = requests[0].writer if writer else None
    made = series.group(store, workers, requests, named, calibration, progress)
    with store.writing() as db:
        key = case_key(db, number)
        kept = replace(made, id=parts.next_id(db, key, "grouping"), made_at=audit.now())
        parts.put(db, key, "grouping", kept)
    return kept
