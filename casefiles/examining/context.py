"""What every examination records beside its findings."""

from collections.abc import Sequence
from typing import Literal

from casefiles.examining.calibration import InForce
from casefiles.installation import version
from casefiles.known.index import Index
from casefiles.records import Examination, PageResult
from casefiles.store import audit, samples

POPULATION_WRITERS = 16


def examination_of(
    task: Literal["identify", "compare"],
    index: Index,
    calibration: InForce,
    questioned: Sequence[PageResult],
    known: Sequence[PageResult],
    enrolled_writers: int = 0,
) -> Examination:
    examined = {page.sha256 for page in (*questioned, *(known if task == "compare" else ()))}
    # The first-ranked writer is the one whom the population is set against.
    subjects = {page.candidates[0].writer for page in questioned if page.candidates} or {
        page.writer or "" for page in known
    }
    with index.store.reading() as db:
        others = samples.one_each(db, index.kind, POPULATION_WRITERS, subjects)
        entries, head = audit.head(db)
        synthetic = samples.is_synthetic(db)
    return Examination(
        task,
        version(),
        index.method.name,
        index.method.classifier,
        index.method.model_id,
        tuple(questioned),
        tuple(known),
        tuple(page for page in others if page.sha256 not in examined),
        enrolled_writers,
        calibration.record,
        calibration.needed,
        synthetic=synthetic,
        audit_head=head if entries else None,
    )
