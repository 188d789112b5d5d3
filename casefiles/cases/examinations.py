"""Examining a case's exhibits, and keeping the result for good."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from casefiles.batch import Source
from casefiles.cases.register import case_key, read_case
from casefiles.cases.sheets import labelled
from casefiles.pages.processing import Request
from casefiles.records import Case, Examination, Exhibit
from casefiles.store import audit, instructions, samples
from casefiles.store.database import Store
from casefiles.store.names import name_key
from casefiles.work_records import Item
from forensic.instructions import Instructions
from forensic.kinds import get_kind, kind_of
from forensic.page import Region
from recognition.support.errors import UsageError


def exhibit_requests(
    store: Store,
    case: Case,
    labels: Sequence[str],
    region: Region | None,
    page: int | None,
    kind: str | None = None,
    enrolled: bool = False,
) -> tuple[list[Request], list[Request]]:
    """The questioned and the known writing: of each side that named, or all if none is.

    An exhibit that has marked items stands for them, unless a `region` of it is asked for.
    With `enrolled` writers to examine against, the case needs no known writing of its own.
    """
    if page is not None and page < 1:
        raise UsageError(f"There is no page {page}. Pages count from 1.")
    present = present_parts(store, case)
    named = [
        part for label in labels for part in named_parts(case, present, label, region is not None)
    ]
    sheets = [each for each in case.exhibits if not (each.writer or each.withdrawn)]
    instructed = instructions.of_all_files(store)

    def side(known: bool) -> list[Request]:
        own = sheets if region and not known else [e for e in present if bool(e.writer) == known]
        chosen = [each for each in dict.fromkeys(named) if bool(each.writer) == known]
        return [request_for(store, each, instructed) for each in chosen or own]

    questioned = [
        replace(each, region=region or each.region, page=each.page or page)
        for each in side(known=False)
        if page is None or each.page in (None, page)
    ]
    if not questioned and sheets:
        where = f"page {page}" if page else "the questioned sheets"
        raise UsageError(f"No questioned item is marked on {where}. Mark one, or give a region.")
    if not questioned:
        raise UsageError(
            f"Case '{case.number}' has no questioned exhibit. Add one with 'kaippada case add'."
        )
    return _of_one_kind(questioned, side(known=True), kind, enrolled)


def request_for(
    store: Store, part: Exhibit | Item, instructed: Mapping[str, Mapping[int, Instructions]]
) -> Request:
    source = Source(part.file, fetch=partial(store.originals.read, part.sha256))
    made = Request(source, part.region, part.writer, instructions=instructed, kind=part.kind)
    if isinstance(part, Exhibit):
        return replace(made, exhibit=part.label)
    made = replace(made, exhibit=part.exhibit, sample=part.sample, page=part.page)
    return replace(made, item=part.label, outline=part.outline)


def present_parts(store: Store, case: Case) -> list[Exhibit | Item]:
    """The items whose sheets are not withdrawn, and the exhibits that have no items."""
    parts: list[Exhibit | Item] = []
    for exhibit in case.exhibits:
        if not exhibit.withdrawn:
            parts += [item for item in case.items if item.exhibit == exhibit.label] or [exhibit]
    with store.reading() as db:
        return parts + [i for i in case.items if i.sample and samples.numbered(db, i.sample)]


def named_parts(
    case: Case, present: Sequence[Exhibit | Item], label: str, whole: bool
) -> list[Exhibit | Item]:
    """An item may bear its sheet's label, which then means the item unless the `whole` is asked."""
    item = next((each for each in case.items if name_key(each.label) == name_key(label)), None)
    is_sheet = any(name_key(each.label) == name_key(label) for each in case.exhibits)
    if item and not (whole and is_sheet):
        if whole and not item.writer:
            raise UsageError(f"{item.label} is a marked item, and has its region. Leave that out.")
        if item not in present:
            raise UsageError(f"The sheet of item {item.label} has been withdrawn.")
        return [item]
    exhibit = labelled(case, label)
    if exhibit.withdrawn:
        raise UsageError(f"Exhibit {exhibit.label} has been withdrawn. Add its file again.")
    items = [each for each in present if isinstance(each, Item) and each.exhibit == exhibit.label]
    return [exhibit] if not items or (whole and not exhibit.writer) else [*items]


def _of_one_kind(
    questioned: list[Request], known: list[Request], wanted: str | None, others_known: bool
) -> tuple[list[Request], list[Request]]:
    """Like is compared with like, where a kind was stated for anything or is `wanted`."""
    if wanted is None and not any(each.kind for each in (*questioned, *known)):
        return questioned, known
    # Where all of one side is signatures and nothing is stated of the other, both are.
    stated = [{each.kind for each in side} for side in (questioned, known)]
    if (
        wanted is None
        and {None} in stated
        and len(named := {*filter(None, stated[0] | stated[1])}) == 1
    ):
        only = named.pop()
        wanted = only if {only} in stated and get_kind(only).by_specimens else None

    def kind_of_request(request: Request) -> str:
        return request.kind or kind_of(request.source.read()).name

    kinds = (
        [get_kind(wanted).name] if wanted else [*dict.fromkeys(map(kind_of_request, questioned))]
    )
    if len(kinds) > 1:
        raise UsageError(
            f"The questioned writing is of several kinds ({', '.join(kinds)}). "
            "Examine one kind at a time."
        )

    def like(requests: list[Request], side: str) -> list[Request]:
        found = [each for each in requests if kind_of_request(each) == kinds[0]]
        if wanted and not found:  # Files of which nothing was stated are then read as that kind.
            found = [replace(each, kind=wanted) for each in requests if not each.kind]
        if requests and not found and (side == "questioned" or not others_known):
            raise UsageError(f"No {side} writing is of the kind '{kinds[0]}'. Add or mark some.")
        return found

    return like(questioned, "questioned"), like(known, "known")


def keep_examination(store: Store, number: str, examination: Examination) -> Examination:
    with store.writing() as db:
        earlier = read_case(db, number).examinations
        kept = replace(examination, number=len(earlier) + 1, made_at=audit.now())
        audit.record(db, "case examine", case=case_key(db, number), record=kept)
        return read_case(db, number).examinations[-1]
