"""The command that shows the main job."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import findings
from casefiles.cli.output import print_text, progress_bar

_OWN_SCANS = """
For your own scans, put each writer's pages in a sub-folder named after the writer, and run:

  kaippada enroll known/
  kaippada identify questioned.png --report report.pdf"""


def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="For the demo's pages, lab and report.")
    ] = Path("kaippada-demo"),
) -> None:
    """Enrol, identify and report on synthetic handwriting.

    It uses a lab of its own, and overwrites nothing.
    """
    from casefiles.demo import TRUE_WRITER, WRITERS, run_demo

    print_text(
        f"Drawing, enrolling and examining {len(WRITERS)} synthetic Malayalam writers.\n"
        "Synthetic writing shows how kaippada works, not how accurate it is.\n"
    )
    with progress_bar("Demonstrating") as progress:
        done = run_demo(folder, progress=progress)
    findings.print_ranking(done.search.questioned[0], as_json=False)
    findings.print_comparisons(done.comparison, as_json=False)
    print_text(f"The questioned page was drawn in the hand of {TRUE_WRITER}, with other text.")
    findings.tell_written(done.report, done.warnings)
    print_text(_OWN_SCANS)
