"""The command that lets a lab give likelihood ratios."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.findings import tell_written
from casefiles.cli.output import finish, print_json, print_table, print_text, progress_bar, say

_AMOUNTS = {"page": "A page", "line": "A line", "words": "A few words"}
_FIGURES = {
    "same_pairs": ("Same-writer comparisons", ","),
    "different_pairs": ("Different-writer comparisons", ","),
    "cllr": ("Cllr (0 is perfect, 1 is no use)", ".3f"),
    "cllr_min": ("Minimum Cllr", ".3f"),
    "eer": ("Equal-error rate", ".1%"),
    "misleading_same": ("Misleading, same writer", ".1%"),
    "misleading_different": ("Misleading, different writers", ".1%"),
}


def calibrate(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="FOLDER",
            help="The reference population, a sub-folder a writer. Default: the enrolled writers.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="OUT.png", help="Also write the Tippett plot.")
    ] = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    as_json: options.Json = False,
) -> None:
    """Learn likelihood ratios from a reference population."""
    from casefiles.reports.plots import tippett_plot
    from casefiles.store.outputs import check_name
    from recognition.support.files import write_bytes

    if plot:
        check_name(plot, ".png")
    with progress_bar("Calibrating") as progress:
        record = options.open_lab(lab, jobs).calibrate(folder, progress=progress)
    for reason in record.passed_over:
        say(f"Passed over: {reason}")
    figures = record.validation
    if as_json:
        keys = ("writers", "pages", *_FIGURES, "limit_log10", "split_pages", "by_amount")
        ids = {"calibration_id": record.id, "model_id": record.model_id}
        print_json({key: figures[key] for key in keys} | ids)
    else:
        amounts = [figures["by_amount"][amount] for amount in _AMOUNTS]
        rows = [
            (name, *(format(amount[key], style) for amount in amounts))
            for key, (name, style) in _FIGURES.items()
        ]
        title = f"Calibration {record.id}: {figures['writers']} writers, {figures['pages']} pages"
        print_table(("On writers left out of the fitting", *_AMOUNTS.values()), rows, title)
        print_text(f"Likelihood ratios are at most about {10 ** figures['limit_log10']:,.0f}.")
    if figures["split_pages"]:
        say(
            "Warning: too few writers gave two pages, so halves of one page were compared, and "
            "these error rates are too low. Calibrate with two pages a writer."
        )
    if plot:
        write_bytes(plot, tippett_plot(record))
        tell_written(plot)
    finish(len(record.passed_over))
