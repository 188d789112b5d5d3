"""The commands that record the conclusions and the opinion, and the reviewer's view of them."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.case.keeping import Number
from casefiles.cli.output import print_text
from recognition.support.errors import InputError, UsageError
from recognition.support.files import read_bytes

MAX_OPINION_BYTES = 2**20

_Version = Annotated[
    str | None,
    typer.Option(metavar="TEXT", help="From 'case show': refuse if the case has changed since."),
]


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
    version: _Version = None,
    lab: options.LabFolder = None,
) -> None:
    """Record the examiner's conclusion on a question."""
    cases = options.open_lab(lab).cases
    if remove is None:
        case = cases.conclude(number, question, conclusion, reasons=reasons, version=version)
    elif question or conclusion or reasons:
        raise UsageError("--remove takes no other option. Leave the others out.")
    else:
        case = cases.remove_conclusion(number, remove, version=version)
    for each in case.conclusions:
        print_text(f"Conclusion {each.id}: {each.question} {each.conclusion}")
    if not case.conclusions:
        print_text(f"Case {case.number} has no conclusion.")


def opinion(
    number: Number,
    text: Annotated[str | None, typer.Argument(metavar="TEXT", help="The opinion.")] = None,
    file: Annotated[
        Path | None,
        typer.Option("--file", metavar="FILE", help="Take it from a text, RTF or DOCX file."),
    ] = None,
    version: _Version = None,
    lab: options.LabFolder = None,
) -> None:
    """Record the examiner's own opinion."""
    if (text is None) == (file is None):
        raise UsageError("Give the opinion either as TEXT or with --file.")
    if file:
        from recognition.support.documents import document_text

        text = document_text(read_bytes(file, MAX_OPINION_BYTES), str(file))
        if not any(letter.isalnum() for letter in text):
            raise InputError(
                f"{file}: it holds no text, so the opinion is unchanged. Check the file."
            )
    case = options.open_lab(lab).cases.set_opinion(number, text or "", version=version)
    print_text(f"The opinion in case {case.number} is {'recorded' if case.opinion else 'empty'}.")


def review(
    number: Number,
    agrees: Annotated[
        bool, typer.Option("--agree/--disagree", help="The reviewer's view.", show_default=False)
    ],
    remarks: Annotated[str, typer.Option(metavar="TEXT", help="Needed with --disagree.")] = "",
    version: _Version = None,
    lab: options.LabFolder = None,
) -> None:
    """Record whether the reviewer agrees with the opinion."""
    case = options.open_lab(lab).cases.review(
        number, agrees=agrees, remarks=remarks, version=version
    )
    print_text(f"{case.reviewer} {'agrees' if agrees else 'does not agree'}. That is recorded.")
