"""The command that prints the form for collecting samples."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.output import print_text, say


def form(
    out: Annotated[Path, typer.Option(metavar="OUT.pdf", help="The file to write.")] = Path(
        "collection-form.pdf"
    ),
    paper: options.Paper = None,
    lab: options.LabFolder = None,
) -> None:
    """Write a printable form for collecting Malayalam samples."""
    from casefiles.store.outputs import check_name
    from recognition.support.files import write_bytes

    check_name(out, ".pdf")
    made = options.open_lab(lab).settings.form(paper)
    write_bytes(out, made.pdf)
    for warning in made.warnings:
        say(f"Warning: {warning}")
    print_text(
        f"Wrote {out}: two passages to copy and three sheets. Print one set for each writer."
    )
