"""The commands that examine questioned pages outside a case."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli import findings, options
from casefiles.cli.output import finish, progress_bar

if TYPE_CHECKING:
    from casefiles.batch import Inputs
    from casefiles.lab import Lab
    from casefiles.records import Examination

_Together = Annotated[
    bool, typer.Option("--together", help="Take all the ink files as one questioned writing.")
]


def identify(
    paths: options.Paths,
    top: options.Top = 10,
    method: options.MethodName = "auto",
    classifier: options.ClassifierName = None,
    threshold: options.Threshold = None,
    region: options.RegionText = None,
    kind: options.KindName = None,
    calibration: options.CalibrationName = None,
    together: _Together = False,
    report: options.ReportPath = None,
    paper: options.Paper = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Rank the enrolled writers for each questioned page."""
    opened = options.open_lab(lab, jobs)
    _check_report(report, paper)
    questioned = _questioned(paths, together)
    with progress_bar("Examining") as progress:
        examination = opened.identify(
            questioned,
            top=top,
            method=method,
            classifier=classifier,
            threshold=threshold,
            region=options.region_of(region),
            kind=kind,
            calibration=calibration,
            progress=progress,
            on_page=partial(findings.print_ranking, as_json=as_json),
        )
    _conclude(opened, examination, report, paper, as_json, questioned if together else ())


def compare(
    paths: options.Paths,
    writer: options.Writers = None,
    known: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="One writer's known writing, not enrolled: a file, or a folder of several. "
            "Repeat it for another writer.",
        ),
    ] = None,
    region: options.RegionText = None,
    kind: options.KindName = None,
    calibration: options.CalibrationName = None,
    together: _Together = False,
    report: options.ReportPath = None,
    paper: options.Paper = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Weigh questioned pages against particular writers.

    Gives a likelihood ratio where a calibration covers the pages, and otherwise says why not.
    """
    opened = options.open_lab(lab, jobs)
    _check_report(report, paper)
    questioned = _questioned(paths, together)
    with progress_bar("Examining") as progress:
        examination = opened.compare(
            questioned,
            writers=writer or (),
            known=known or (),
            region=options.region_of(region),
            kind=kind,
            calibration=calibration,
            progress=progress,
        )
    findings.print_comparisons(examination, as_json)
    _conclude(opened, examination, report, paper, as_json, questioned if together else ())


def _questioned(paths: list[Path], together: bool) -> "Inputs":
    from casefiles.pages.kinds import joined

    return joined(paths) if together else paths


def _check_report(report: Path | None, paper: str | None) -> None:
    from casefiles.store.outputs import check_name, paper_size

    paper_size(paper)
    if report:
        check_name(report, ".pdf")


def _conclude(
    lab: "Lab",
    examination: "Examination",
    report: Path | None,
    paper: str | None,
    as_json: bool,
    uploads: "Inputs",
) -> None:
    if not as_json:
        findings.print_footnote(examination)
    if report:
        findings.tell_written(report, lab.report(examination, report, paper=paper, uploads=uploads))
    finish(findings.failures(examination))
