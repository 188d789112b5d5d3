"""The commands that mark items on exhibits, and correct what was stated of an exhibit."""

from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.case.keeping import Number, Received, Seals
from casefiles.cli.output import print_text
from recognition.support.errors import UsageError

_Label = Annotated[str, typer.Argument(metavar="LABEL", help="The exhibit's label.")]
_Writer = Annotated[str | None, typer.Option(metavar="NAME", help="Whose known writing it is.")]
_Description = Annotated[str | None, typer.Option(metavar="TEXT", help="What it is.")]


def mark(
    number: Number,
    exhibit: Annotated[
        str | None, typer.Argument(metavar="LABEL", help="The exhibit that it is on.")
    ] = None,
    region: options.RegionText = None,
    outline: Annotated[
        str | None, typer.Option(metavar="X,Y X,Y X,Y...", help="Its corners, in place of a box.")
    ] = None,
    page: Annotated[int, typer.Option(metavar="N", min=1, help="The exhibit's page.")] = 1,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="An enrolled page, in place of an exhibit.")
    ] = None,
    role: Annotated[
        str | None,
        typer.Option("--role", metavar="ROLE", help="questioned, specimen, admitted or known."),
    ] = None,
    writer: _Writer = None,
    label: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Default: Q1, S1, A1 or K1, by its role.")
    ] = None,
    kind: options.KindName = None,
    description: _Description = None,
    lab: options.LabFolder = None,
) -> None:
    """Mark an item on a sheet, to be examined by itself."""
    from casefiles.regions import parse_outline, region_text

    item = options.open_lab(lab).cases.items.mark(
        number,
        exhibit,
        region=options.region_of(region),
        outline=() if outline is None else parse_outline(outline),
        page=page,
        sample=sample,
        role=role,
        writer=writer,
        label=label,
        kind=kind,
        description=description or "",
    )
    whose = f"{item.role}, by {item.writer}" if item.writer else item.role
    print_text(f"{item.label}: {region_text(item.region)} of {item.file} ({whose})")


def unmark(
    number: Number,
    item: Annotated[str, typer.Argument(metavar="ITEM", help="The item's label.")],
    lab: options.LabFolder = None,
) -> None:
    """Take a marked item out of future examinations."""
    options.open_lab(lab).cases.items.remove(number, item)
    print_text(f"Item {item} is removed. It stays in the audit log.")


def correct(
    number: Number,
    exhibit: _Label,
    label: Annotated[str | None, typer.Option(metavar="TEXT", help="A new label.")] = None,
    role: Annotated[
        str | None, typer.Option("--role", metavar="ROLE", help="questioned or known.")
    ] = None,
    writer: _Writer = None,
    kind: options.KindName = None,
    description: _Description = None,
    original: Annotated[
        bool | None,
        typer.Option("--original/--copy", help="Which of the two was scanned.", show_default=False),
    ] = None,
    source: Annotated[str | None, typer.Option(metavar="TEXT", help="Where it came from.")] = None,
    date: Annotated[str | None, typer.Option(metavar="TEXT", help="Its date.")] = None,
    received: Received = None,
    seals: Seals = None,
    reason: options.Reason = "",
    lab: options.LabFolder = None,
) -> None:
    """Correct an exhibit's label, role or particulars."""
    given = {"label": label, "role": role, "writer": writer, "kind": kind}
    given |= {"description": description, "source": source, "date": date}
    given |= {"received": received, "seals": seals}
    given["original"] = {True: "original", False: "copy", None: None}[original]
    if all(value is None for value in given.values()):
        raise UsageError("There is nothing to correct. Give the option for what is wrong.")
    case = options.open_lab(lab).cases.correct(number, exhibit, reason=reason, **given)
    print_text(f"Exhibit {label or exhibit} stands as you gave it.")
    if any(each.state == "out of date" for each in case.results):
        print_text("Some results are out of date; 'kaippada case show' says which. Examine again.")
