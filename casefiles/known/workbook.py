"""The cells of an XLSX workbook as the text that Excel shows."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from recognition.support.archives import Archive, ArchiveFault
from recognition.support.errors import InputError

# Starts the reason why a cell has no text. XML cannot hold this character, so no cell does.
UNCLEAR = "\uffff"
_MAX_UNPACKED = 2**28
_MAX_ROWS, _MAX_COLUMNS = 2**20, 256
# Digits padded with zeros, perhaps between fixed texts: 000, or "W"000.
_LITERAL = r'(?:"[^"]*"|\\.)*'
_PADDED = re.compile(rf"({_LITERAL})(0+)({_LITERAL})")

Records = Iterator[tuple[int, list[str]]]


def sheets_of(data: bytes, name: str) -> Iterator[tuple[str, Records]]:
    """Each visible sheet's title and numbered rows. A formula gives its last saved result."""
    import openpyxl

    warnings.filterwarnings("ignore", module=r"openpyxl")
    with _naming(name):
        part = Archive(data, _MAX_UNPACKED).main_part() or ""
        if not part.endswith("workbook.xml"):
            raise ArchiveFault(
                "of workbooks only XLSX is supported. Save it so, or as 'CSV UTF-8'."
            )
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        yield sheet.title, _rows(sheet, name)


def _rows(sheet: Any, name: str) -> Records:
    with _naming(name):
        sheet.reset_dimensions()  # Some programs state too small a range.
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > _MAX_ROWS:
                raise ArchiveFault("it has more rows than a sheet can. Save it again in Excel.")
            yield number, [_shown(cell) for cell in cells[:_MAX_COLUMNS]]


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"{UNCLEAR}Excel has made a date of a cell. Format it as text and type it again."
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return value
    if float(value).is_integer() and (padded := _PADDED.fullmatch(cell.number_format or "")):
        before, after = (re.sub(r'\\(.)|"', r"\1", padded[at]) for at in (1, 3))
        return f"{before}{int(value):0{len(padded[2])}}{after}"
    return f"{value:.15g}"


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except ArchiveFault as fault:
        raise InputError(f"{name}: {fault}") from fault
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise InputError(f"{name}: the workbook is damaged. Save it again in Excel.") from error
