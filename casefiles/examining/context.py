"""What every examination records beside its findings."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from casefiles.examining.choosing import Choice
from casefiles.installation import code_digest, library_versions, version
from casefiles.known.index import Index
from casefiles.records import CalibrationRecord, Examination, PageResult
from casefiles.store import audit, samples

_OTHER_WRITERS = 8


def examination_of(
    task: Literal["identify", "compare"],
    index: Index,
    choice: Choice,
    used: Iterable[str | None],
    questioned: Sequence[PageResult],
    known: Sequence[PageResult],
    enrolled_writers: int = 0,
) -> Examination:
    """`used` has, for each result, the id of the calibration that gave it, or None."""
    examined = {page.sha256 for page in (*questioned, *(known if task == "compare" else ()))}
    # The first-ranked writer is the one whom the others are set against.
    subjects = {page.candidates[0].writer for page in questioned if page.candidates} or {
        page.writer or "" for page in known
    }
    with index.store.reading() as db:
        others = samples.one_each(db, index.kind, _OTHER_WRITERS, subjects)
        entries, head = audit.head(db)
        synthetic = samples.is_synthetic(db)
    records = {each.record.id: _without_names(each.record) for each in choice.loaded[::-1]}
    ids = [each for each, _ in Counter(filter(None, used)).most_common()]
    calibrations = tuple(records[each] for each in ids)
    # One that was tried and covered nothing is still the lab's calibration.
    first = ids[0] if ids else choice.loaded[0].record.id if choice.loaded else ""
    others = [page for page in others if page.sha256 not in examined]
    return Examination(
        task,
        version(),
        index.method.name,
        index.method.classifier,
        index.method.model_id,
        tuple(questioned),
        tuple(known),
        tuple(_unnamed(page, number) for number, page in enumerate(others, 1)),
        enrolled_writers,
        records.get(first),
        choice.needed,
        synthetic=synthetic,
        audit_head=head if entries else None,
        calibrations=calibrations,
        libraries=library_versions(),
        code_digest=code_digest(),
    )


def _unnamed(page: PageResult, number: int) -> PageResult:
    """An examination leaves the lab in reports and exports, so it names only its parties."""
    name = f"other writer {number}"
    return replace(page, file=f"a page of {name}", writer=name, sample=None, warnings=())


def _without_names(record: CalibrationRecord) -> CalibrationRecord:
    """The reasons for passing pages over name their files, and so their writers."""
    reason = "A reference page could not be used; the lab's record of the calibration says why."
    return replace(record, passed_over=(reason,) * len(record.passed_over))
