"""The command that opens the workbench."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.output import print_text, say


def serve(
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="0 picks a free one.")
    ] = 0,
    no_open: Annotated[
        bool, typer.Option("--no-open", help="Only print the address; open no browser.")
    ] = False,
    words: Annotated[
        Path | None,
        typer.Option(
            "--words", metavar="FILE", help="A word list for the pad. Default: the system's."
        ),
    ] = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
) -> None:
    """Open the workbench: casework and pen input in the browser.

    It listens on this machine only, and prints its address. Ctrl-C stops it.
    """
    from casefiles.lab import Lab
    from casefiles.workbench.server import open_browser, run

    opened = Lab(lab, jobs=jobs, isolate=True)

    def announce(address: str) -> None:
        print_text(address)
        say(f"The workbench is open on {opened.folder}. Keep its address private. Ctrl-C stops it.")
        if not no_open:
            open_browser(address)

    run(opened, port, words, announce)
