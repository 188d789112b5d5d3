"""Grouping a series, in Chromium."""

import shutil

import pytest

from tests.release.make_fixtures import FIXTURES
from tests.workbench.conftest import downloaded, save_page, serving


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    lab = shutil.copytree(FIXTURES / "format-1" / "lab", tmp_path_factory.mktemp("groups") / "lab")
    with serving(lab) as running:
        yield running


def test_a_series_is_grouped_when_dropped_and_kept_when_in_a_case(page, served, expect, tmp_path):
    files = [
        save_page(tmp_path / f"{at}.png", writer, at) for at, writer in enumerate((41, 42, 41))
    ]
    page.get_by_role("link", name="Groups").click()
    expect(page.get_by_text("Drop a series of letters")).to_be_visible()
    page.locator("input[type=file]").first.set_input_files(files)
    expect(page.locator(".group").first.locator(".tile b")).to_have_text(["0.png", "2.png"])
    page.locator(".matrix").press("ArrowRight")
    expect(page.locator(".sides small")).to_have_text(["1. 0.png", "2. 1.png"])
    expect(page.get_by_text("Likelihood ratio 1/")).to_be_visible()
    assert downloaded(page, "Report")[1].startswith(b"%PDF")

    served.lab.cases.new("G", examiner="E")
    served.lab.cases.add("G", files)
    page.reload()
    page.get_by_label("Group the exhibits of a case").select_option("G")
    page.get_by_role("button", name="Group", exact=True).click()
    expect(page.locator(".group").first.locator(".tile b")).to_have_text(["Q1", "Q3"])
    assert served.actions()[-1] == "case grouping"
