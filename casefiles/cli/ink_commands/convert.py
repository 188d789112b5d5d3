"""`kaippada ink convert`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.output import counted, finish, print_json, say
from recognition.support.errors import InputError, UsageError

_FORMATS = "jsonl, unipen, inkml, pen-x-y, state-x-y, x-y-time, x-y-pressure"


def convert(
    paths: options.Paths,
    out: Annotated[
        Path,
        typer.Option(
            "--out", metavar="OUT", help="A file for all the samples, or a folder for a file each."
        ),
    ],
    to: Annotated[
        str | None,
        typer.Option(
            "--to", metavar="FORMAT", help=f"{_FORMATS}, svg or png. Default: by OUT's suffix."
        ),
    ] = None,
    source_format: Annotated[
        str | None,
        typer.Option("--from", metavar="FORMAT", help="The inputs' format. Default: by content."),
    ] = None,
    y: Annotated[
        str | None,
        typer.Option(
            "--y", metavar="up|down", help="Which way y grows in the inputs. Default: by format."
        ),
    ] = None,
    parts: Annotated[
        bool,
        typer.Option("--parts", help="Take a file's smallest labelled pieces, not its largest."),
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Convert ink between JSON Lines, UNIPEN, InkML and column text, or draw it as SVG or PNG."""
    from casefiles.ink_files.converting import convert_files
    from recognition.ink.formats import read_ink

    if y not in (None, "up", "down"):
        raise UsageError(f"--y is '{y}'. Give up or down.")
    y_up = None if y is None else y == "up"
    read = partial(read_ink, format=source_format, y_up=y_up, parts=parts, keep_repeats=True)
    failures = samples = 0
    outputs: dict[str, None] = {}
    for result in convert_files(paths, out, to, read):
        failures += result.status == "error"
        samples += result.samples
        outputs |= dict.fromkeys(result.outputs)
        for warning in result.warnings or ():
            say(f"Warning: {result.file}: {warning}")
        if as_json:
            print_json({key: value for key, value in asdict(result).items() if value is not None})
        elif result.reason:
            say(f"{result.status.capitalize()}: {result.reason}")
    if outputs:
        first, *others = outputs
        more = f" and {counted(len(others), 'other file')}" if others else ""
        say(f"Wrote {counted(samples, 'sample')} to {first}{more}.")
    elif not failures:
        raise InputError("No ink file was found. Name the files themselves, whatever their suffix.")
    finish(failures)
