"""The commands that fill a lab and its index."""

from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.findings import page_json, tell_problems
from casefiles.cli.output import counted, finish, print_json, print_text, progress_bar, say

_MOST_ALIKE_WARNINGS = 3


def enroll(
    paths: options.Paths,
    writer: Annotated[
        str | None, typer.Option(metavar="NAME", help="The writer of all these files.")
    ] = None,
    manifest: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV or XLSX of file and writer.")
    ] = None,
    region: options.RegionText = None,
    kind: options.KindName = None,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Add known writing to the lab.

    Without --writer or --manifest, each sub-folder is a writer. Pages that are enrolled already are
    passed over, so running it again resumes.
    """
    opened, box = options.open_lab(lab, jobs, scheduler), options.region_of(region)
    tally: Counter[str] = Counter()
    warned: Counter[str] = Counter()
    writers = set()
    with progress_bar("Enrolling") as progress:
        pages = opened.enrolling(
            paths, writer=writer, manifest=manifest, region=box, kind=kind, progress=progress
        )
        with closing(pages):
            for page in pages:
                tally["added" if page.added else page.status] += 1
                if page.added:
                    writers.add(page.writer)
                if as_json:
                    print_json(
                        page_json(page, writer=page.writer, sample=page.sample, added=page.added)
                    )
                elif page.added or page.reason:
                    # A flood of one warning would hide the pages that failed.
                    warned.update(page.warnings)
                    fresh = (w for w in page.warnings if warned[w] <= _MOST_ALIKE_WARNINGS)
                    tell_problems(replace(page, warnings=tuple(fresh)))
    for warning, count in warned.items():
        if count > _MOST_ALIKE_WARNINGS:
            more = counted(count - _MOST_ALIKE_WARNINGS, "more page")
            say(f"Warning: {more}, which --json lists: {warning}")
    if not as_json:
        print_text(
            f"Enrolled {counted(tally['added'], 'page')} by {counted(len(writers), 'writer')} "
            f"in {opened.folder}"
        )
        others = {"ok": "Enrolled before", "unsuitable": "Unsuitable", "error": "Failed"}
        for status, words in others.items():
            if tally[status]:
                print_text(f"{words}: {counted(tally[status], 'page')}")
    finish(tally["unsuitable"] + tally["error"])


def reindex(
    method: options.MethodName = "auto",
    afresh: Annotated[bool, typer.Option("--afresh", help="Discard what is cached.")] = False,
    lab: options.LabFolder = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Rebuild the feature cache from the originals.

    A search does this by itself when it has to. Run it after an upgrade to do the work beforehand.
    """
    with progress_bar("Indexing") as progress:
        opened = options.open_lab(lab, jobs, scheduler)
        pages = opened.reindex(method=method, afresh=afresh, progress=progress)
    failures = sum(page.status != "ok" for page in pages)
    for page in pages:
        if as_json:
            print_json(page_json(page, writer=page.writer, sample=page.sample))
        elif page.reason:
            tell_problems(page)
    if not as_json:
        done = f"Indexed {counted(len(pages) - failures, 'page')}."
        print_text(done if pages else "The index is up to date.")
    finish(failures)
