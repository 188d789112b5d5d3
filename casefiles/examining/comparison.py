"""Weighing each questioned page against particular writers, or saying why that cannot be done."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from casefiles.batch import Progress, Workers
from casefiles.examining.agreeing import in_agreement
from casefiles.examining.choosing import Choice, Weighed, choice_for
from casefiles.examining.context import examination_of
from casefiles.examining.suspects import Known, Suspect, gather_suspects, same_place
from casefiles.known.index import Index
from casefiles.pages.describing import Describe, method_for
from casefiles.pages.kinds import kind_to_examine
from casefiles.pages.processing import Request, page_name
from casefiles.pages.stating import read_like, stated_kind
from casefiles.records import Comparison, Examination, PageResult
from casefiles.store import samples
from casefiles.store.database import Store
from forensic.kinds import KINDS
from recognition.support.errors import UsageError


def compare(
    store: Store,
    workers: Workers,
    questioned: Sequence[Request],
    writers: Sequence[str],
    known: Sequence[Request],
    progress: Progress | None,
    calibration: str | None = None,
) -> Examination:
    """`writers` are enrolled; `known` are other files, each request naming its writer."""
    if not writers and not known:
        raise UsageError("There is no one to compare with. Give --writer NAME or --known PATH.")
    with store.reading() as db:
        enrolled = [page for name in writers for page in samples.of_enrolled_writer(db, name)]
    kinds = () if known else {page.kind for page in enrolled}
    kind = kind_to_examine(
        kinds, (request.source for request in questioned), stated_kind(questioned)
    )
    questioned, known = read_like(questioned, kind), read_like(known, kind)
    index = Index(store, kind, method_for(kind))
    choice = choice_for(store, workers, kind, index.method, calibration, progress)
    suspects = gather_suspects(index, workers, enrolled, known, progress)
    describe = Describe.by(kind, index.method)
    made = in_agreement(workers, questioned, describe, suspects, progress)
    read = [(page.result, page.value and page.value.entry) for page in made]
    pages = [page for each in suspects for page in (*(p for p, _ in each.read), *each.unused)]
    if KINDS[kind].by_specimens:
        from casefiles.examining.signatures import weigh_signatures

        results = weigh_signatures(read, suspects, pages, choice)
    else:
        rows = iter(weigh_pages([each for each in read if each[1]], suspects, choice, kind))
        results = [replace(page, comparisons=next(rows)) if entry else page for page, entry in read]
    used = [found.calibration for page in results for found in page.comparisons]
    return examination_of("compare", index, choice, used, results, pages)


def weigh_pages(
    asked: Sequence[Known], suspects: Sequence[Suspect], choice: Choice, kind: str
) -> list[tuple[Comparison, ...]]:
    """For each questioned page, its comparison with each suspect."""
    table: Sequence[Sequence[Weighed | None]] = [[None] * len(suspects)] * len(asked)
    if choice.loaded:
        table = choice.weigh(
            [("", [page], [entry]) for page, entry in asked],
            [(each.name, each.pages, each.entries) for each in suspects],
        )
    known = [(at, *each) for at, suspect in enumerate(suspects) for each in suspect.read]
    holding = KINDS[kind].copy_finder([entry for *_, entry in known])
    cautions = [tuple(suspect.cautions()) for suspect in suspects]
    rows = []
    for (page, entry), row in zip(asked, table, strict=True):
        copies = [known[at][:2] for at in holding(entry)]
        copies += [(at, other) for at, other, _ in known if same_place(page, other)]
        twins = dict(copies)
        rows.append(
            tuple(
                _comparison((page, entry), suspect, twins.get(at), row[at], choice, cautions[at])
                for at, suspect in enumerate(suspects)
            )
        )
    return rows


def _comparison(
    asked: Known,
    suspect: Suspect,
    twin: PageResult | None,
    weighed: Weighed | None,
    choice: Choice,
    cautions: Sequence[str],
) -> Comparison:
    page, entry = asked
    against = list(objections(asked, suspect, twin))
    if weighed is None:
        score = KINDS[page.kind].score(entry, suspect.entries)
        against.append(choice.needed or "")
    else:
        score = weighed.evidence.score
        against += filter(None, [weighed.evidence.withheld])
    bare = Comparison(suspect.name, round(score, 4), duplicate_of=twin.file if twin else None)
    if against or weighed is None or weighed.evidence.log10_lr is None:
        # They are among the warnings too, where programs looked for them before `withheld` was.
        return replace(bare, warnings=(*cautions, *against), withheld=against[0])
    ratio = round(weighed.evidence.log10_lr, 2) + 0.0  # Never minus zero.
    return replace(
        bare,
        log10_lr=ratio,
        bounded=weighed.evidence.bounded,
        verbal=KINDS[page.kind].verbal(ratio),
        warnings=(*cautions, *_qualifications(page, suspect, weighed)),
        calibration=weighed.by.record.id,
        basis=weighed.basis,
        captures=tuple(filter(None, weighed.evidence.captures)),
    )


def objections(asked: Known, suspect: Suspect, twin: PageResult | None) -> Iterator[str]:
    """What rules out a ratio under any calibration."""
    page, entry = asked
    if twin and same_place(page, twin):
        yield (
            f"The questioned page is itself one of the known pages ({page_name(twin)}), so no "
            "likelihood ratio is given. Compare it with other writing."
        )
    elif twin:
        yield (
            f"The questioned page and the known page {page_name(twin)} hold the very same writing: "
            "one is a copy or a cutting of the other, or both are of one document. Their likeness "
            "says nothing of who wrote it. Compare it with other writing."
        )
    yield from filter(None, [KINDS[page.kind].unlike(entry, suspect.entries)])
    yield from (f"Questioned writing: {doubt}" for doubt in entry.doubts)
    first, theirs = suspect.weighed[0]
    yield from (f"Known page {page_name(first)}: {doubt}" for doubt in theirs.doubts)


def _qualifications(page: PageResult, suspect: Suspect, weighed: Weighed) -> Iterator[str]:
    for at, reason in weighed.evidence.left_out:
        yield f"A known page was left out. {page_name(suspect.pages[at])}: {reason}"
    if weighed.by.involved(suspect.name, suspect.pages):
        yield (
            f"'{suspect.name}' is in the reference population, which should hold only other "
            "writers. They were set aside for this score, but took part in the fitting. "
            "Calibrate without them."
        )
    if page.sha256 in weighed.by.calibration.hashes:
        yield (
            "The questioned file is in the reference population, so the validation figures do not "
            "hold for it. Calibrate without it."
        )
    yield from weighed.evidence.warnings
