"""`kaippada inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli.options import Jobs, Json, Paths, RegionText, region_of
from casefiles.cli.output import (
    counted,
    finish,
    print_json,
    print_table,
    print_text,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from casefiles.pages.inspecting import Inspected


def inspect(
    paths: Paths,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the files go.")],
    region: RegionText = None,
    binarize: Annotated[
        str,
        typer.Option(metavar="M", help="Clean with auto, mean-deviation, otsu or sauvola."),
    ] = "auto",
    jobs: Jobs = None,
    json: Json = False,
) -> None:
    """Draw what is kept and set aside on a page, and its lines, words and letters; measure them."""
    from casefiles.pages import inspecting

    failures, box = 0, region_of(region)
    with progress_bar("Inspecting") as progress:
        for found in inspecting.inspect(
            paths, out, region=box, binarization=binarize, jobs=jobs, progress=progress
        ):
            failures += found.page.status != "ok"
            if json:
                _print_json(found)
            if found.page.reason:
                say(f"{found.page.status.capitalize()}: {found.page.reason}")
                for path in found.outputs:
                    say(f"{path} shows what its marks were taken for.")
            elif not json:
                _print(found)
    finish(failures)


def _print_json(found: "Inspected") -> None:
    page = found.page
    record = {"file": page.file, "page": page.page, "status": page.status}
    outputs = {"marks": found.marks, "outputs": list(map(str, found.outputs))}
    if page.reason:
        print_json({**record, "reason": page.reason, **outputs})
    else:
        details = {
            "measurements": found.measurements,
            "warnings": page.warnings,
            "hands": page.hands,
        }
        print_json({**record, **found.counts, **details, **outputs})


def _print(found: "Inspected") -> None:
    from casefiles.pages.processing import page_name

    counts = ", ".join(counted(count, noun[:-1]) for noun, count in found.counts.items())
    print_table(
        ("Measurement", "Unit", "Count", "Median", "Lower quartile", "Upper quartile"),
        [list(row.values()) for row in found.measurements],
        f"{page_name(found.page)}: {counts}",
    )
    if found.measurements[0]["unit"] == "mm":
        print_text("Millimetres follow from the resolution that the file states.")
    else:
        print_text("The resolution is not known, so lengths are in pixels of the page.")
    for warning in found.page.warnings:
        say(f"Warning: {warning}")
    print_text(f"Wrote {found.outputs[0]} and {counted(len(found.outputs) - 1, 'more file')}.\n")
