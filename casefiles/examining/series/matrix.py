"""A grouping's similarity matrix as a table of pairs."""

from itertools import combinations
from pathlib import Path

from casefiles.records import Grouping
from recognition.support.files import write_bytes
from recognition.support.tables import csv_bytes

_COLUMNS = ("file_a", "page_a", "group_a", "file_b", "page_b", "group_b", "score", "log10_lr")


def write_matrix(out: Path, grouping: Grouping) -> None:
    """A row for each pair of usable pages."""
    sides = [(p.item or p.exhibit or p.file, p.page, p.group) for p in grouping.pages]
    rows = (
        (*sides[a], *sides[b], grouping.scores[a][b], grouping.log10_lrs[a][b])
        for a, b in combinations(sorted(grouping.order), 2)
    )
    write_bytes(out, csv_bytes([dict(zip(_COLUMNS, row, strict=True)) for row in rows], _COLUMNS))
