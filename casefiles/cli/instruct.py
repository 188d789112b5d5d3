"""The command that overrules the cleaning of a page."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from casefiles.cli import options
from casefiles.cli.output import print_text
from recognition.support.errors import UsageError

if TYPE_CHECKING:
    from forensic.instructions import Outline


def instruct(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="The file, or any exact copy of it.")
    ],
    page: Annotated[int, typer.Option(metavar="N", min=1, help="Its page.")] = 1,
    erase: Annotated[
        list[str] | None,
        typer.Option(metavar="PART", help="A box X,Y,W,H or corners 'X,Y X,Y X,Y'. Repeatable."),
    ] = None,
    restore: Annotated[
        list[str] | None, typer.Option(metavar="PART", help="A part that is writing after all.")
    ] = None,
    turn: Annotated[
        int | None, typer.Option(metavar="DEGREES", help="Clockwise: 0, 90, 180 or 270.")
    ] = None,
    flip: Annotated[
        bool | None,
        typer.Option("--flip/--no-flip", help="Whether it is a mirror image.", show_default=False),
    ] = None,
    ink_colour: Annotated[
        str | None, typer.Option(metavar="R,G,B", help="Keep only the ink of this colour.")
    ] = None,
    one_hand: Annotated[bool, typer.Option("--one-hand", help="It is all by one writer.")] = False,
    clear: Annotated[bool, typer.Option("--clear", help="Drop the earlier instructions.")] = False,
    reason: options.Reason = "",
    lab: options.LabFolder = None,
) -> None:
    """Overrule the cleaning of a page.

    What you give is added to the page's earlier instructions, and holds in every later examination.
    With no option, those in force are shown.
    """
    from casefiles.batch import Source
    from forensic.instructions import Instructions

    opened, source = options.open_lab(lab, 1), Source.at(file)
    sha256 = hashlib.sha256(source.read()).hexdigest()
    instructions = Instructions() if clear else opened.instructions(sha256, page)
    given: dict[str, Any] = {"turn": turn, "flip": flip, "ink_colour": _colour(ink_colour)}
    given["one_hand"] = one_hand or None
    instructions = replace(
        instructions,
        erase=tuple(dict.fromkeys((*instructions.erase, *map(_part, erase or ())))),
        restore=tuple(dict.fromkeys((*instructions.restore, *map(_part, restore or ())))),
        **{name: value for name, value in given.items() if value is not None},
    )
    opened.instruct(source, instructions, page=page, reason=reason)
    for name, value in instructions.as_json().items():
        print_text(f"{name.replace('_', ' ')}: {value}")
    if not instructions:
        print_text(f"{source.name}, page {page}, is left to the cleaning.")


def _part(text: str) -> "Outline":
    from casefiles.regions import numbers_in, parse_outline, parse_region

    if len(numbers_in(text)) != 4:
        return parse_outline(text)
    x, y, width, height = parse_region(text)
    return (x, y), (x + width, y), (x + width, y + height), (x, y + height)


def _colour(text: str | None) -> tuple[int, ...] | None:
    from casefiles.regions import numbers_in

    if text is not None and len(numbers_in(text)) != 3:
        raise UsageError(f"'{text}' is not a colour. Give red, green and blue, such as 30,40,150.")
    return None if text is None else tuple(numbers_in(text))
