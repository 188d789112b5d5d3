"""A page of some of each labelled set's writers, cleaned."""

from collections.abc import Iterator
from contextlib import suppress

from forensic.cleaning import prepare
from forensic.loading import read_file, read_page
from forensic.page import Page, Writing
from recognition.support.errors import UnsuitableError
from training.data import DATA

SETS = ("english", "bangla", "arabic", "malayalam")
_FEWEST = 30


def first_pages(name: str, every: int) -> Iterator[tuple[Page, Writing]]:
    """Of every `every`th writer, or more often in a small set. Refused pages are left out."""
    folders = sorted((DATA / "pages" / name / "known").iterdir())
    for folder in folders[:: max(1, min(every, len(folders) // _FEWEST))]:
        path = min(folder.iterdir())
        page = read_page(read_file(path), path.name)
        with suppress(UnsuitableError):
            yield page, prepare(page)
