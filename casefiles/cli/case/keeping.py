"""The commands that record what the examiner states."""

from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.findings import page_json, tell_problems
from casefiles.cli.output import finish, print_json, print_text, progress_bar
from recognition.support.errors import UsageError

Number = Annotated[str, typer.Argument(metavar="NUMBER", help="The case's number.")]
_EXAMINER = typer.Option(metavar="NAME", help="Who examines and signs.")
_REVIEWER = typer.Option(metavar="NAME", help="Who checks the work.")
_REQUEST = typer.Option(metavar="TEXT", help="The question that was asked.")
_Authority = Annotated[str | None, typer.Option(metavar="TEXT", help="Who forwarded the case.")]
_Reference = Annotated[str | None, typer.Option(metavar="TEXT", help="The forwarding letter.")]
_CrimeNumber = Annotated[str | None, typer.Option(metavar="TEXT", help="The crime number.")]
_CourtNumber = Annotated[str | None, typer.Option(metavar="TEXT", help="The court's number.")]
Received = Annotated[str | None, typer.Option(metavar="TEXT", help="When the lab received it.")]
Seals = Annotated[str | None, typer.Option(metavar="TEXT", help="Its seals, and their state.")]
_Qualifications = Annotated[
    str | None, typer.Option(metavar="TEXT", help="The examiner's qualifications.")
]


def new(
    number: Number,
    examiner: Annotated[str, _EXAMINER],
    reviewer: Annotated[str, _REVIEWER] = "",
    request: Annotated[str, _REQUEST] = "",
    authority: _Authority = None,
    reference: _Reference = None,
    crime_number: _CrimeNumber = None,
    court_number: _CourtNumber = None,
    received: Received = None,
    seals: Seals = None,
    qualifications: _Qualifications = None,
    lab: options.LabFolder = None,
) -> None:
    """Open a case."""
    cases = options.open_lab(lab).cases
    stated = _stated(
        authority, reference, crime_number, court_number, received, seals, qualifications
    )
    case = cases.new(number, examiner=examiner, reviewer=reviewer, request=request, **stated)
    print_text(f"Case {case.number} is open. Add its exhibits with 'kaippada case add'.")


def edit(
    number: Number,
    examiner: Annotated[str | None, _EXAMINER] = None,
    reviewer: Annotated[str | None, _REVIEWER] = None,
    request: Annotated[str | None, _REQUEST] = None,
    authority: _Authority = None,
    reference: _Reference = None,
    crime_number: _CrimeNumber = None,
    court_number: _CourtNumber = None,
    received: Received = None,
    seals: Seals = None,
    qualifications: _Qualifications = None,
    to: Annotated[
        str | None, typer.Option("--number", metavar="TEXT", help="Its right number.")
    ] = None,
    reason: options.Reason = "",
    lab: options.LabFolder = None,
) -> None:
    """Change a case's particulars, or correct its number."""
    stated = _stated(
        authority, reference, crime_number, court_number, received, seals, qualifications
    )
    if not stated and examiner is None and reviewer is None and request is None and to is None:
        raise UsageError("There is nothing to change. Give --examiner, --number or another option.")
    cases = options.open_lab(lab).cases
    if to is not None:
        number = cases.renumber(number, to, reason=reason).number
    case = cases.edit(number, examiner=examiner, reviewer=reviewer, request=request, **stated)
    print_text(f"Case {case.number} is amended.")


def add(
    number: Number,
    paths: options.Paths,
    writer: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Whose known writing it is. Without: questioned."),
    ] = None,
    label: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Default: Q1, Q2 or K1, K2 and so on.")
    ] = None,
    description: Annotated[str, typer.Option(metavar="TEXT", help="What the document is.")] = "",
    original: Annotated[
        bool | None,
        typer.Option("--original/--copy", help="Which of the two was scanned.", show_default=False),
    ] = None,
    source: Annotated[str, typer.Option(metavar="TEXT", help="Where it came from.")] = "",
    date: Annotated[str, typer.Option(metavar="TEXT", help="Its date, kept as typed.")] = "",
    received: Received = None,
    seals: Seals = None,
    kind: options.KindName = None,
    region: options.RegionText = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Add questioned or known exhibits."""
    with progress_bar("Adding") as progress:
        pages = options.open_lab(lab, jobs).cases.add(
            number,
            paths,
            writer=writer,
            label=label,
            description=description,
            original=original,
            source=source,
            date=date,
            received=received or "",
            seals=seals or "",
            kind=kind,
            region=options.region_of(region),
            progress=progress,
        )
    for page in pages:
        if as_json:
            print_json(page_json(page, writer=page.writer, added=page.added))
            continue
        if page.exhibit and page.page == 1:
            role = f"known writing of {page.writer}" if page.writer else "questioned"
            print_text(f"{page.exhibit}: {page.file} ({role}){'' if page.added else ', as before'}")
        tell_problems(page)
    finish(sum(page.status != "ok" for page in pages))


def withdraw(
    number: Number,
    label: Annotated[str, typer.Argument(metavar="LABEL", help="The exhibit's label.")],
    reason: options.Reason = "",
    lab: options.LabFolder = None,
) -> None:
    """Take an exhibit out of future examinations."""
    options.open_lab(lab).cases.withdraw(number, label, reason=reason)
    print_text(
        f"Exhibit {label} is withdrawn. It stays on the record; its results are out of date."
    )


def _stated(*texts: str | None) -> dict[str, str]:
    """The fields of `Particulars` that were given, from their values in order."""
    from casefiles.work_records import Particulars

    given = zip(vars(Particulars()), texts, strict=True)
    return {name: text for name, text in given if text is not None}
