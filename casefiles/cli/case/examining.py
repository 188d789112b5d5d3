"""The commands that examine a case and give it out."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli import findings, options
from casefiles.cli.case.keeping import Number
from casefiles.cli.group import Specimens, print_grouping
from casefiles.cli.output import finish, progress_bar, say

if TYPE_CHECKING:
    from casefiles.records import Examination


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
    cases = options.open_lab(lab, jobs).cases
    with progress_bar("Examining") as progress:
        made = cases.examine(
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
    print_examination(made, as_json)
    say(f"Kept as examination {made.number} of case {number}.")
    if left := cases.get(number).unexamined:
        say(f"Not examined yet: {'; '.join(left)}.")
    finish(findings.failures(made))


def group(
    number: Number,
    exhibit: Annotated[
        list[str] | None, typer.Option(metavar="LABEL", help="Only this exhibit. Repeatable.")
    ] = None,
    writer: Specimens = None,
    calibration: options.CalibrationName = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Sort the questioned exhibits by writer, and keep the result."""
    with progress_bar("Examining") as progress:
        made = options.open_lab(lab, jobs).cases.group(
            number,
            exhibits=exhibit or (),
            writer=writer,
            calibration=calibration,
            progress=progress,
        )
    print_grouping(made, as_json)
    say(f"Kept as grouping {made.id} of case {number}.")
    finish(sum(page.status != "ok" for page in made.pages))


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


def print_examination(made: "Examination", as_json: bool) -> None:
    if made.task == "compare":
        findings.print_comparisons(made, as_json)
    else:
        for page in made.questioned:
            findings.print_ranking(page, as_json)
    if not as_json:
        findings.print_footnote(made)
