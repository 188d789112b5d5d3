"""Warning, as exhibits are received, of writing that the case holds already in another file."""

from casefiles.batch import Workers
from casefiles.cases.register import read_case
from casefiles.cases.sheets import all_sheets, labelled, sheet_name
from casefiles.known.index import Index, key_of
from casefiles.pages.describing import method_for
from casefiles.records import PageResult
from casefiles.store import instructions
from casefiles.store.database import Store
from forensic.kinds import KINDS
from forensic.page import Entry


def copy_warnings(
    store: Store, workers: Workers, number: str, page: PageResult, entry: Entry
) -> tuple[str, ...]:
    """For a page that has just become part of an exhibit. Its entry is kept for the next ones."""
    if not len(entry.fingerprint):
        return ()
    index = Index(store, page.kind, method_for(page.kind))
    index.cache.put(key_of(page), entry)
    others = {}
    with store.reading() as db:
        case = read_case(db, number)
        for sheet in all_sheets(db, case):
            if sheet.exhibit is None or sheet.sha256 == page.sha256:
                continue
            exhibit = labelled(case, sheet.exhibit)
            others[sheet] = PageResult(
                sheet.file,
                sheet.page,
                sha256=sheet.sha256,
                kind=exhibit.kind or "",
                region=exhibit.region,
                instructions=instructions.of_file(db, sheet.sha256).get(sheet.page),
            )
    others = {sheet: other for sheet, other in others.items() if other.kind in ("", page.kind)}
    entries = index.entries(list(others.values()), workers)
    usable = {s: each for s, each in zip(others, entries, strict=True) if isinstance(each, Entry)}
    found = KINDS[page.kind].copy_finder(list(usable.values()))(entry)
    return tuple(
        f"This holds the same writing as {sheet_name(sheet)}: one is a copy or a part of the "
        "other, so they cannot be weighed against each other."
        for at, sheet in enumerate(usable)
        if at in found
    )
