"""`kaippada binarize`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli.options import Jobs, Json, Paths
from casefiles.cli.output import finish, print_json, print_text, progress_bar, say


def binarize(
    paths: Paths,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the pictures go.")],
    method: Annotated[
        str, typer.Option("--method", metavar="M", help="auto, mean-deviation, otsu or sauvola.")
    ] = "auto",
    jobs: Jobs = None,
    json: Json = False,
) -> None:
    """Write each page as black ink on white, in <stem>.png."""
    from casefiles.pages.binarizing import binarize_files

    failures = 0
    with progress_bar("Binarising") as progress:
        for page in binarize_files(paths, out, method, jobs, progress):
            failures += page.status != "ok"
            if json:
                print_json({key: value for key, value in asdict(page).items() if value is not None})
            for warning in page.warnings or ():
                say(f"Warning: {page.file}: {warning}")
            if page.reason:
                say(f"Error: {page.reason}")
            elif not json:
                print_text(f"{page.file} -> {page.outputs[0]}")
    finish(failures)
