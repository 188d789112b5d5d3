"""Tables of results as CSV that is safe to open in a spreadsheet, and as JSON."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from recognition.support.files import write_bytes

Row = Mapping[str, Any]

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_bytes(rows: Sequence[Row], columns: Iterable[str] | None = None) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads Malayalam.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    names = list(dict.fromkeys(key for row in rows for key in row) if columns is None else columns)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, names))
    writer.writerows([_cell(row.get(name)) for name in names] for row in rows)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def json_bytes(value: Any) -> bytes:
    text = json.dumps(plain(value), ensure_ascii=False, indent=2)
    return f"{text}\n".encode("utf-8", "backslashreplace")


def write_table(folder: Path, name: str, rows: Sequence[Row]) -> tuple[Path, Path]:
    """Write `name`.csv and `name`.json, a list of objects, and give their paths."""
    paths = folder / f"{name}.csv", folder / f"{name}.json"
    write_bytes(paths[0], csv_bytes(rows))
    write_bytes(paths[1], json_bytes(rows))
    return paths


def plain(value: Any) -> Any:
    """The value in JSON's types: NumPy's become Python's, and what is not finite becomes None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    return value


def _cell(value: Any) -> Any:
    value = plain(value)
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
    ):
        return f"'{value}"
    return value
