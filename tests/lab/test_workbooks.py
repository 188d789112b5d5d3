import datetime
import io

import openpyxl
import pytest

from casefiles.known.manifest import parse_manifest
from recognition import InputError
from tests.office import docx


def workbook(*sheets, formats=()):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    for cell, format in formats:
        sheet[cell].number_format = format
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_workbook_reads_as_excel_shows_it():
    rows = [["Known writing"], [], ["File", "Writer ID", "Page", "Received"]]
    rows += [["a.png", " നിള ", 2.0, datetime.date(2020, 1, 1)], [], ["b.png", 7], ["c.png", 7]]
    rows += [
        ["d.png", 7],
        ["e.png", datetime.date(2020, 3, 4)],
        ["f.png", "#N/A"],
        ["g.png", "=A1"],
    ]
    data = workbook([["Notes"]], rows, formats=[("B6", "000"), ("B7", '"W"00')])
    *sound, dated, failed, uncalculated = parse_manifest(data, "list.xlsx")
    assert [(row.line, row.file, row.writer, row.page) for row in sound] == [
        (4, "a.png", "നിള", 2),
        (6, "b.png", "007", None),
        (7, "c.png", "W07", None),
        (8, "d.png", "7", None),
    ]
    assert "made a date" in dated.problem and "formula's error" in failed.problem
    assert "empty" in uncalculated.problem


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (workbook(*[[["file", "writer"], ["a", "b"]]] * 2), "each list files"),
        (workbook([["a", "b"]]), "no row has the headings"),
        (docx("<w:p/>"), "only XLSX"),
    ],
    ids=["two tables", "no table", "no workbook"],
)
def test_a_workbook_without_one_table_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_manifest(data, "list.xlsx")
