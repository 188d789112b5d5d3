"""Checks on what a command is to write, made before the work and to keep it off the evidence."""

from pathlib import Path
from typing import Any

from casefiles.store.database import Store
from recognition.support.errors import UsageError

PAPERS = ("a4", "letter")


def check_output(store: Store, out: Path, suffix: str) -> None:
    """A slip of the hand must not write over a scan or the lab."""
    store.refuse_as_output(out)
    check_name(out, suffix)


def check_name(out: Path, suffix: str) -> None:
    if out.is_dir():
        raise UsageError(f"{out}: this is a folder. Give the name of a {suffix} file.")
    if out.is_file() and out.suffix.lower() != suffix:
        raise UsageError(f"{out}: this file would be overwritten. Give a name ending in {suffix}.")
    if suffix == ".pdf" and out.is_file() and _is_foreign_pdf(out.read_bytes()):
        raise UsageError(
            f"{out}: this file would be overwritten, and kaippada did not write it. "
            "Give another name."
        )


def _is_foreign_pdf(data: bytes) -> bool:
    """`--report *.pdf` would otherwise replace the first scan with a report on the others."""
    return b"%PDF-" in data[:1024] and b"/Creator (kaippada " not in data


def paper_size(paper: str | None) -> Any:
    if paper is not None and paper.lower() not in PAPERS:
        raise UsageError(f"There is no paper size '{paper}'. Choose {' or '.join(PAPERS)}.")
    return paper and paper.lower()
