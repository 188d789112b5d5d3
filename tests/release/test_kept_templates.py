"""A lab's own copies of the released report templates still render, together or one by one."""

import shutil
from pathlib import Path

import pypdfium2
import pytest

from casefiles import Lab
from casefiles.reports import collection_form
from tests.release.make_fixtures import CASE, FIXTURES

RELEASED = Path(__file__).parent / "templates-1" / "report"


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """With an examination of this release beside the kept ones."""
    copy = shutil.copytree(FIXTURES / "format-1" / "lab", tmp_path_factory.mktemp("kept") / "lab")
    lab = Lab(copy, jobs=1)
    lab.cases.examine(CASE, writers=["പമ്പ"])
    return lab


def report_with(lab, names, out, style=""):
    own = lab.folder / "templates" / "report"
    shutil.rmtree(own, ignore_errors=True)
    own.mkdir(parents=True)
    (own / "style.toml").write_text(style, encoding="utf-8")
    for name in names:
        shutil.copy(RELEASED / name, own)
    lab.cases.report(CASE, out)
    with pypdfium2.PdfDocument(out) as document:
        return " ".join(" ".join(p.get_textpage().get_text_range().split()) for p in document)


def test_all_together(lab, tmp_path):
    text = report_with(lab, [path.name for path in RELEASED.iterdir()], tmp_path / "r.pdf")
    for words in (
        "times more probable if പമ്പ wrote Q1",
        "Measurements",
        "Tippett",
        "End of report",
    ):
        assert words in text
    assert collection_form(templates=lab.folder / "templates").pdf.startswith(b"%PDF")


@pytest.mark.parametrize("name", ["report", "summary", "results", "comparison", "opinion"])
def test_one_that_includes_or_is_included_by_newer_ones(lab, name, tmp_path):
    style = (
        f"pictured_pages = 0\nillustrated_comparisons = {int(name in ('results', 'comparison'))}"
    )
    assert "times more probable if പമ്പ wrote Q1" in report_with(
        lab, [f"{name}.xml"], tmp_path / "r.pdf", style
    )
