"""Examining a case's exhibits, and keeping the result for good."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from casefiles.batch import Source
from casefiles.cases.exhibits import labelled
from casefiles.cases.register import read_case
from casefiles.pages.processing import Request
from casefiles.records import Case, Examination, Exhibit, Role
from casefiles.store import audit
from casefiles.store.database import Store
from casefiles.store.names import name_key
from forensic.page import Region
from recognition.support.errors import UsageError


def exhibit_requests(
    store: Store, case: Case, labels: Sequence[str], region: Region | None, page: int | None
) -> tuple[list[Request], list[Request]]:
    """The questioned and the known exhibits: of each role those named, or all if none is."""
    named = list(dict.fromkeys(labelled(case, label) for label in labels))
    if withdrawn := next((exhibit for exhibit in named if exhibit.withdrawn), None):
        raise UsageError(f"Exhibit {withdrawn.label} has been withdrawn. Add its file again.")
    if page is not None and page < 1:
        raise UsageError(f"There is no page {page}. Pages count from 1.")

    def chosen(role: Role) -> list[Exhibit]:
        present = [each for each in case.exhibits if each.role == role and not each.withdrawn]
        return [each for each in named if each.role == role] or present

    def request(exhibit: Exhibit) -> Request:
        source = Source(exhibit.file, fetch=partial(store.originals.read, exhibit.sha256))
        return Request(source, exhibit.region, exhibit.writer, exhibit=exhibit.label)

    questioned = [
        replace(request(each), region=region or each.region, page=page)
        for each in chosen("questioned")
    ]
    if not questioned:
        raise UsageError(
            f"Case '{case.number}' has no questioned exhibit. Add one with 'kaippada case add'."
        )
    return questioned, [request(each) for each in chosen("known")]


def keep_examination(store: Store, number: str, examination: Examination) -> Examination:
    with store.writing() as db:
        earlier = read_case(db, number).examinations
        kept = replace(examination, number=len(earlier) + 1, made_at=audit.now())
        audit.record(db, "case examine", case=name_key(number), record=kept)
        return read_case(db, number).examinations[-1]
