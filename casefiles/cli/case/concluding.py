"""The commands that record a conclusion, and the reviewer's view of it."""

from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.case.keeping import Number
from casefiles.cli.output import print_text
from recognition.support.errors import UsageError


def conclude(
    number: Number,
    question: Annotated[
        str, typer.Option(metavar="TEXT", help="The question that it answers.")
    ] = "",
    conclusion: Annotated[
        str, typer.Option(metavar="TERM", help="One on the scale that 'kaippada settings' shows.")
    ] = "",
    reasons: Annotated[str, typer.Option(metavar="TEXT", help="Why.")] = "",
    remove: Annotated[
        int | None, typer.Option(metavar="ID", help="Take this conclusion out instead.")
    ] = None,
    lab: options.LabFolder = None,
) -> None:
    """Record the examiner's conclusion on a question."""
    cases = options.open_lab(lab).cases
    if remove is None:
        case = cases.conclude(number, question, conclusion, reasons=reasons)
    elif question or conclusion or reasons:
        raise UsageError("--remove takes no other option. Leave the others out.")
    else:
        case = cases.remove_conclusion(number, remove)
    for each in case.conclusions:
        print_text(f"Conclusion {each.id}: {each.question} {each.conclusion}")
    if not case.conclusions:
        print_text(f"Case {case.number} has no conclusion.")


def review(
    number: Number,
    agrees: Annotated[
        bool, typer.Option("--agree/--disagree", help="The reviewer's view.", show_default=False)
    ],
    remarks: Annotated[str, typer.Option(metavar="TEXT", help="Needed with --disagree.")] = "",
    lab: options.LabFolder = None,
) -> None:
    """Record whether the reviewer agrees with the opinion."""
    case = options.open_lab(lab).cases.review(number, agrees=agrees, remarks=remarks)
    print_text(f"{case.reviewer} {'agrees' if agrees else 'does not agree'}. That is recorded.")
