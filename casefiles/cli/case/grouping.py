"""The command that sorts a case's exhibits by writer."""

from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.case.keeping import Number
from casefiles.cli.group import Specimens, print_grouping
from casefiles.cli.output import finish, progress_bar, say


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
