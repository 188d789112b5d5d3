"""The commands that examine a case and give it out."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli import findings, options
from casefiles.cli.case.keeping import Number
from casefiles.cli.case.showing import work_lines
from casefiles.cli.output import finish, print_json, print_table, print_text, progress_bar, say

if TYPE_CHECKING:
    from casefiles.records import Examination, Exhibit


def examine(
    number: Number,
    writer: options.Writers = None,
    exhibit: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL", help="Only this exhibit or item. Repeatable."),
    ] = None,
    identify: Annotated[
        bool, typer.Option("--identify", help="Rank the enrolled writers instead of comparing.")
    ] = False,
    top: options.Top = 10,
    method: options.MethodName = "auto",
    classifier: options.ClassifierName = None,
    threshold: options.Threshold = None,
    page: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Only this questioned page.")
    ] = None,
    kind: options.KindName = None,
    region: options.RegionText = None,
    calibration: options.CalibrationName = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Examine the questioned exhibits, and keep the result.

    They are compared with the known exhibits and each --writer. If there are none, the enrolled
    writers are ranked.
    """
    with progress_bar("Examining") as progress:
        made = options.open_lab(lab, jobs).cases.examine(
            number,
            exhibits=exhibit or (),
            writers=writer or (),
            identify=identify,
            top=top,
            method=method,
            classifier=classifier,
            threshold=threshold,
            region=options.region_of(region),
            calibration=calibration,
            page=page,
            kind=kind,
            progress=progress,
        )
    _print_examination(made, as_json)
    say(f"Kept as examination {made.number} of case {number}.")
    finish(findings.failures(made))


def report(
    number: Number,
    out: Annotated[Path, typer.Option(metavar="OUT.pdf", help="The file to write.")],
    examination: Annotated[
        list[int] | None, typer.Option(metavar="N", help="Only this examination. Repeatable.")
    ] = None,
    paper: options.Paper = None,
    lab: options.LabFolder = None,
) -> None:
    """Write the case's PDF report."""
    cases = options.open_lab(lab).cases
    warnings = cases.report(number, out, examinations=examination or (), paper=paper)
    findings.tell_written(out, warnings)


def export(
    number: Number,
    out: Annotated[Path, typer.Option(metavar="OUT.zip", help="The file to write.")],
    paper: options.Paper = None,
    lab: options.LabFolder = None,
) -> None:
    """Write one archive of originals, results and report."""
    findings.tell_written(out, options.open_lab(lab).cases.export(number, out, paper=paper))


def list_cases(lab: options.LabFolder = None, as_json: options.Json = False) -> None:
    """List the cases."""
    rows = [
        {
            "number": case.number,
            "examiner": case.examiner,
            "opened_at": case.opened_at,
            "exhibits": len(case.exhibits),
            "examinations": len(case.examinations),
        }
        for case in options.open_lab(lab).cases.all()
    ]
    if as_json:
        for row in rows:
            print_json(row)
    elif rows:
        columns = ("Case", "Examiner", "Opened", "Exhibits", "Examinations")
        print_table(columns, [list(row.values()) for row in rows])
    else:
        print_text("There is no case yet. Open one with 'kaippada case new'.")


def show(number: Number, lab: options.LabFolder = None, as_json: options.Json = False) -> None:
    """Show a case: its exhibits, examinations and opinion."""
    from casefiles.store.serial import to_plain

    case = options.open_lab(lab).cases.get(number)
    if as_json:
        print_json(to_plain(case))
        return
    print_text(f"Case {case.number}, opened {case.opened_at}\nExaminer: {case.examiner}")
    print_text(f"Reviewer: {case.reviewer or 'none'}\nRequest: {case.request or 'none'}\n")
    if case.exhibits:
        columns = ("Exhibit", "Role", "File", "SHA-256 begins", "Particulars")
        print_table(columns, map(_exhibit_row, case.exhibits))
    for made in case.examinations:
        print_text(f"\nExamination {made.number} ({made.task}, {made.made_at})")
        _print_examination(made, as_json=False)
    if lines := list(work_lines(case)):
        print_text("\n".join(["", *lines]))
    print_text(f"\nOpinion: {case.opinion or 'none yet'}")
    if case.opinion and case.opinion_covers < len(case.examinations):
        print_text(f"Warning: it was written before examination {case.opinion_covers + 1}.")
    print_text(f"Audit head: {case.audit_head}")


def _exhibit_row(exhibit: "Exhibit") -> tuple[str, ...]:
    stated = (
        exhibit.withdrawn and f"WITHDRAWN: {exhibit.withdrawn}",
        exhibit.description,
        {True: "original", False: "copy", None: ""}[exhibit.original],
        exhibit.source,
        exhibit.date,
    )
    role = f"known: {exhibit.writer}" if exhibit.writer else exhibit.role
    particulars = " ".join("; ".join(filter(None, stated)).split())
    return exhibit.label, role, exhibit.file, exhibit.sha256[:16], particulars


def _print_examination(made: "Examination", as_json: bool) -> None:
    if made.task == "compare":
        findings.print_comparisons(made, as_json)
    else:
        for page in made.questioned:
            findings.print_ranking(page, as_json)
    if not as_json:
        findings.print_footnote(made)
