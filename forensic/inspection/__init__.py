"""What the published schemes see on a page, as pictures and tables."""

from dataclasses import dataclass
from typing import Any

from forensic.inspection.drawings import draw_all
from forensic.inspection.tables import character_rows, loop_rows, summary_rows
from forensic.page import Writing
from forensic.segmentation import segment
from recognition.support.errors import UnsuitableError


@dataclass(frozen=True)
class Inspection:
    """PNG pictures and tables by name, and how many of each part were found."""

    pictures: dict[str, bytes]
    tables: dict[str, list[dict[str, Any]]]
    counts: dict[str, int]
    writing: Writing


def inspect_writing(writing: Writing) -> Inspection:
    parts = segment(writing)
    if not parts.lines:
        raise UnsuitableError("only specks were found. Check that the written side was scanned.")
    characters, loops = character_rows(writing), loop_rows(writing)
    tables = {"measurements": summary_rows(writing), "characters": characters, "loops": loops}
    counts = {"lines": len(parts.lines), "words": len(parts.words)}
    counts |= {"characters": len(characters), "loops": len(loops)}
    return Inspection(draw_all(writing), tables, counts, writing)
