"""The command that shows the main job."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import findings, options
from casefiles.cli.output import print_text, progress_bar

_OWN_SCANS = """
For your own scans, put each writer's pages in a sub-folder named after the writer, and run:

  kaippada enroll known/
  kaippada identify questioned.png --report report.pdf

For a case of three cheques, run: kaippada demo --kind signature"""
_OWN_SIGNATURES = """
For your own signatures, put at least five specimens in a folder, and run:

  kaippada compare questioned.png --known specimens/ --kind signature --report report.pdf"""


def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="For the demo's pages, lab and report.")
    ] = Path("kaippada-demo"),
    kind: options.KindName = None,
) -> None:
    """Enrol, identify and report on synthetic handwriting.

    It uses a lab of its own, and overwrites nothing.
    """
    from casefiles.demo import TRUE_WRITER, WRITERS, run_demo
    from casefiles.demo_signatures import TRUTH

    print_text(
        f"Drawing, enrolling and examining {len(WRITERS)} synthetic writers.\n"
        "Synthetic writing shows how kaippada works, not how accurate it is.\n"
    )
    with progress_bar("Demonstrating") as progress:
        done = run_demo(folder, kind=kind, progress=progress)
    findings.print_ranking(done.search.questioned[0], as_json=False)
    findings.print_comparisons(done.comparison, as_json=False)
    signed = any(each.specimens for each in done.comparison.questioned[0].comparisons)
    if signed:
        print_text(f"The cheques bear the signature of {TRUE_WRITER}. {TRUTH}")
    else:
        print_text(f"The questioned page was drawn in the hand of {TRUE_WRITER}, with other text.")
    findings.tell_written(done.report, done.warnings)
    print_text(_OWN_SIGNATURES if signed else _OWN_SCANS)
