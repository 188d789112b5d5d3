"""The examiner's conclusion on each question, and the reviewer's agreement."""

from casefiles.cases.register import case_key, prose, read_case
from casefiles.cases.work import review_basis
from casefiles.records import Case
from casefiles.store import audit, parts, settings
from casefiles.store.database import Store
from casefiles.store.names import name_key
from casefiles.work_records import Conclusion, Review
from recognition.support.errors import UsageError


def conclude(
    store: Store, number: str, question: str, conclusion: str, reasons: str, id: int | None
) -> Case:
    question, reasons = prose(question), prose(reasons)
    if not question:
        raise UsageError("A conclusion answers a question. Say which.")
    if not reasons:
        raise UsageError("A conclusion needs its reasons. Give them.")
    with store.writing() as db:
        case, key = read_case(db, number), case_key(db, number)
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
        covers = len(case.examinations)
        parts.put(db, key, "conclusion", Conclusion(name, question, term, reasons, scale, covers))
        return read_case(db, number)


def remove_conclusion(store: Store, number: str, id: int) -> Case:
    with store.writing() as db:
        if not parts.remove(db, case_key(db, number), "conclusion", id):
            raise _no_conclusion(read_case(db, number), id)
        return read_case(db, number)


def review(store: Store, number: str, agrees: bool, remarks: str) -> Case:
    remarks = prose(remarks)
    with store.writing() as db:
        case, key = read_case(db, number), case_key(db, number)
        if not case.reviewer or _same(case.reviewer, case.examiner):
            raise UsageError(
                f"Case '{case.number}' needs a reviewer other than its examiner. "
                "Name one in the case's particulars."
            )
        if not case.opinion and not case.conclusions:
            raise UsageError("There is nothing to review yet. Record a conclusion or an opinion.")
        if not agrees and not remarks:
            raise UsageError("A reviewer who does not agree must say why. Give the remarks.")
        made = Review(case.reviewer, bool(agrees), remarks, audit.now(), review_basis(db, key))
        parts.put(db, key, "review", made)
        return read_case(db, number)


def _same(first: str, second: str) -> bool:
    return name_key(first).casefold() == name_key(second).casefold()


def _no_conclusion(case: Case, id: int) -> UsageError:
    return UsageError(f"Case '{case.number}' has no conclusion {id}. It may have been removed.")
