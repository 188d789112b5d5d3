"""The commands that show and check the chain of custody."""

import json
from dataclasses import asdict
from typing import Annotated, Any

import typer

from casefiles.cli import options
from casefiles.cli.output import counted, print_json, print_table, print_text, progress_bar, say
from recognition.support.errors import LabError

_SUMMARISED = ("case", "label", "writer", "to", "file", "page", "reason", "found", "mark")


def verify(
    head: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="An audit head from a report, which the log must hold."),
    ] = None,
    lab: options.LabFolder = None,
    as_json: options.Json = False,
) -> None:
    """Check the originals, the audit log and the records.

    Exits with 4, naming what changed, if anything has.
    """
    opened = options.open_lab(lab)
    with progress_bar("Checking") as progress:
        found = opened.verify(head, progress=progress)
    if as_json:
        print_json({"intact": not found.problems, **asdict(found)})
    else:
        for problem in found.problems:
            print_text(problem)
        for note in found.notes:
            say(f"Note: {note}")
    if found.problems:
        raise LabError(
            f"{opened.folder}: the lab does not verify. "
            "Keep it as it is, and restore a copy from a backup."
        )
    if not as_json:
        checked = f"{counted(found.originals, 'original')} and {counted(found.entries, 'change')}"
        print_text(f"Intact: {checked} checked.\nAudit head: {found.audit_head or 'none yet'}")


def audit(
    case: Annotated[str | None, typer.Option(metavar="NUMBER", help="Only this case.")] = None,
    lab: options.LabFolder = None,
    as_json: options.Json = False,
) -> None:
    """Show the audit log: every change, oldest first."""
    log = options.open_lab(lab).audit_log(case)
    if as_json:
        for entry in log:
            print_json(asdict(entry))
        return
    rows = [
        (each.entry, each.time, each.user, each.hash[:16], each.action, _summary(each.details))
        for each in log
    ]
    print_table(("Entry", "Time", "User", "Hash begins", "Action", "Details"), rows)


def _summary(details: str) -> str:
    try:
        values: dict[str, Any] = dict(json.loads(details))
    except (ValueError, TypeError):
        return "unreadable: run 'kaippada verify'"
    return " ".join(
        ", ".join(f"{key} {values[key]}" for key in _SUMMARISED if values.get(key)).split()
    )
