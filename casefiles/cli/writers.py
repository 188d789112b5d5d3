"""The commands that look after enrolled writers."""

from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.findings import page_json, tell_problems, tell_written
from casefiles.cli.output import counted, finish, print_json, print_table, print_text, progress_bar

app = typer.Typer(help="List, rename, withdraw or export enrolled writers.")

Name = Annotated[str, typer.Argument(metavar="NAME", help="An enrolled writer.")]


@app.command("list")
def list_writers(lab: options.LabFolder = None, as_json: options.Json = False) -> None:
    """List the writers and how many pages each has."""
    opened = options.open_lab(lab)
    writers = opened.writers()
    if as_json:
        for each in writers:
            print_json({"writer": each.writer, "pages": each.pages})
    elif writers:
        print_table(("Writer", "Pages"), [(each.writer, each.pages) for each in writers])
    else:
        print_text(f"No writer is enrolled in {opened.folder}. Run 'kaippada enroll'.")


@app.command()
def show(name: Name, lab: options.LabFolder = None, as_json: options.Json = False) -> None:
    """List a writer's pages."""
    from casefiles.regions import region_text

    pages = options.open_lab(lab).pages(name)
    if as_json:
        for page in pages:
            more = {"kind": page.kind, "region": page.region, "amount": page.amount}
            print_json(page_json(page, writer=page.writer, sample=page.sample, **more))
        return
    rows = [
        (
            page.sample,
            page.file,
            page.page,
            region_text(page.region) or "whole",
            page.kind,
            f"{page.amount:.1f}",
            (page.sha256 or "")[:16],
        )
        for page in pages
    ]
    columns = ("Sample", "File", "Page", "Region", "str", "Lines", "SHA-256 begins")
    print_table(columns, rows, pages[0].writer)
    for page in pages:
        tell_problems(page)


@app.command()
def rename(
    name: Name,
    new_name: Annotated[str, typer.Argument(metavar="NEW_NAME")],
    lab: options.LabFolder = None,
) -> None:
    """Give a writer another name. Cases' results under the old one go out of date."""
    options.open_lab(lab).rename(name, new_name)
    print_text(f"'{name}' is now '{new_name}'.")


@app.command()
def withdraw(
    name: Name,
    sample: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="Only this sample, as 'writers show' numbers it."),
    ] = None,
    reason: options.Reason = "",
    lab: options.LabFolder = None,
) -> None:
    """Take a writer's pages out of future work.

    Their originals stay. Results in cases that rest on them go out of date.
    """
    pages = options.open_lab(lab).withdraw(name, samples=sample or (), reason=reason)
    print_text(f"Withdrew {counted(len(pages), 'page')} of '{pages[0].writer}'.")


@app.command()
def export(
    out: Annotated[Path, typer.Option(metavar="OUT.csv", help="The file to write.")],
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help="Default: every writer.")
    ] = None,
    method: options.MethodName = "auto",
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
) -> None:
    """Write writers' codebook entries as CSV, a row for each page."""
    with progress_bar("Indexing") as progress:
        opened = options.open_lab(lab, jobs)
        left_out = opened.export_codebook(out, names or (), method=method, progress=progress)
    for page in left_out:
        tell_problems(page)
    tell_written(out)
    finish(len(left_out))
