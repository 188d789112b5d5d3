"""The examiner's opinion and conclusions, and the reviewer's agreement. Each notes its basis."""

from casefiles.cases.register import prose
from casefiles.cases.standing import case_digest, changing, finding_digest, judged
from casefiles.records import Case
from casefiles.store import audit, parts, settings
from casefiles.store.database import Store
from casefiles.store.names import name_key
from casefiles.work_records import Conclusion, Review
from recognition.support.errors import UsageError


def set_opinion(store: Store, number: str, opinion: str, version: str | None) -> None:
    opinion = prose(opinion)
    with changing(store, number, version) as (db, key, case):
        case, covers = judged(store, db, case), len(case.examinations)
        if (opinion, covers, True) != (case.opinion, case.opinion_covers, case.opinion_current):
            written = {"opinion": opinion, "covers": covers, "rests_on": finding_digest(case)}
            audit.record(db, "case opinion", case=key, **written)


def conclude(
    store: Store,
    number: str,
    question: str,
    conclusion: str,
    reasons: str,
    id: int | None,
    version: str | None,
) -> None:
    question, reasons = prose(question), prose(reasons)
    if not question:
        raise UsageError("A conclusion answers a question. Say which.")
    if not reasons:
        raise UsageError("A conclusion needs its reasons. Give them.")
    with changing(store, number, version) as (db, key, case):
        if id is None:  # A question has one answer.
            id = next((c.id for c in case.conclusions if _same(c.question, question)), None)
        elif all(each.id != id for each in case.conclusions):
            raise _no_conclusion(case, id)
        scale = settings.conclusion_scale(db)
        term = next((each for each in scale if _same(each, conclusion)), None)
        if term is None:
            raise UsageError(
                f"'{conclusion}' is not on the lab's scale. Choose one of: {'; '.join(scale)}."
            )
        name = id or parts.next_id(db, key, "conclusion")
        basis = len(case.examinations), finding_digest(judged(store, db, case))
        parts.put(db, key, "conclusion", Conclusion(name, question, term, reasons, scale, *basis))


def remove_conclusion(store: Store, number: str, id: int, version: str | None) -> None:
    with changing(store, number, version) as (db, key, case):
        if not parts.remove(db, key, "conclusion", id):
            raise _no_conclusion(case, id)


def review(store: Store, number: str, agrees: bool, remarks: str, version: str | None) -> None:
    remarks = prose(remarks)
    with changing(store, number, version) as (db, key, case):
        if not case.reviewer or _same(case.reviewer, case.examiner):
            raise UsageError(
                f"Case '{case.number}' needs a reviewer other than its examiner. "
                "Name one in the case's particulars."
            )
        if not case.opinion and not case.conclusions:
            raise UsageError("There is nothing to review yet. Record a conclusion or an opinion.")
        if not agrees and not remarks:
            raise UsageError("A reviewer who does not agree must say why. Give the remarks.")
        basis = case_digest(db, key, judged(store, db, case))
        parts.put(
            db, key, "review", Review(case.reviewer, bool(agrees), remarks, audit.now(), basis)
        )


def _same(first: str, second: str) -> bool:
    return name_key(first).casefold() == name_key(second).casefold()


def _no_conclusion(case: Case, id: int) -> UsageError:
    return UsageError(f"Case '{case.number}' has no conclusion {id}. It may have been removed.")
