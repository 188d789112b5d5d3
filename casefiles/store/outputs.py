"""Keeping what a command writes off the evidence."""

from pathlib import Path

from casefiles.store.database import Store
from recognition.errors import UsageError


def check_output(store: Store, out: Path, suffix: str) -> None:
    """A slip of the hand must not write over a scan or the lab."""
    store.refuse_as_output(out)
    check_name(out, suffix)


def check_name(out: Path, suffix: str) -> None:
    if out.is_dir():
        raise UsageError(f"{out}: this is a folder. Give the name of a {suffix} file.")
    if out.is_file() and out.suffix.lower() != suffix:
        raise UsageError(f"{out}: this file would be overwritten. Give a name ending in {suffix}.")
