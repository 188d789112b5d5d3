"""The command that shows and sets a lab's letterhead and scale of conclusions."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.output import print_text


def settings(
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The lab's name.")] = None,
    address: Annotated[
        list[str] | None, typer.Option(metavar="LINE", help="A line of its address. Repeatable.")
    ] = None,
    crest: Annotated[Path | None, typer.Option(metavar="FILE", help="A PNG or JPEG.")] = None,
    conclusion: Annotated[
        list[str] | None,
        typer.Option(metavar="TERM", help="A term of the scale. Give them all, in order."),
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Start from the usual settings.")] = False,
    lab: options.LabFolder = None,
) -> None:
    """Show or set the letterhead and the scale of conclusions."""
    from casefiles.batch import Source
    from casefiles.work_records import Letterhead

    opened = options.open_lab(lab)
    if clear or conclusion:
        opened.settings.set_conclusion_scale(conclusion or ())
    if clear or name is not None or address or crest:
        old = Letterhead() if clear else opened.settings.letterhead()
        opened.settings.set_letterhead(
            old.name if name is None else name,
            "\n".join(address) if address else old.address,
            crest or (Source("The crest", opened.original(old.crest)) if old.crest else None),
        )
    now = opened.settings.letterhead()
    lines = [now.name, *now.address.splitlines(), now.crest and "(with a crest)"]
    print_text("\n  ".join(["Letterhead:", *([*filter(None, lines)] or ["not set"])]))
    print_text("\n  ".join(["Scale of conclusions:", *opened.settings.conclusion_scale()]))
