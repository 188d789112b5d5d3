"""The labelled page sets, described by the default method on all cores."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from casefiles.batch import run_batch
from forensic.cleaning import prepare
from forensic.loading import read_file, read_page
from forensic.methods import get_method
from forensic.page import Entry, Page
from forensic.validation.conditions import CONDITIONS
from training.data import DATA


def page_paths(script: str, side: str) -> list[Path]:
    return sorted((DATA / "pages" / script / side).glob("*/*"))


def described(
    paths: Sequence[Path], change: Callable[[Page], Page] | None = None
) -> dict[Path, Entry]:
    """Without the pages that are unsuitable."""
    found = run_batch(partial(_describe, change), paths)
    return {path: entry for path, entry in found if isinstance(entry, Entry)}


def under(condition: str, page: Page) -> Page:
    return CONDITIONS[condition](page)


def _describe(change: Callable[[Page], Page] | None, path: Path) -> Entry:
    page = read_page(read_file(path), path.name)
    return get_method().describe(prepare(change(page) if change else page))
