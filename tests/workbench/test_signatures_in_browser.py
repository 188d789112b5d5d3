"""A signature's result, read in Chromium."""

from forensic.synthetic.signature import transferred
from tests.signatures.conftest import drawn, on_paper, picture, specimens


def test_a_simulation_and_a_copy_are_shown_among_the_specimens(page, served, expect):
    cases = served.lab.cases
    cases.new("S", examiner="E")
    cases.add("S", specimens(), writer="Signer", kind="signature")
    cases.add("S", [on_paper(0, 0, True), picture(transferred(drawn(0, 3)))], kind="signature")
    cases.examine("S")

    page.goto(f"{served.address}#cases?case=S&step=results")
    expect(page.locator(".finding")).to_contain_text("far outside the range")
    expect(page.locator(".finding")).to_contain_text("disguise")
    overview = page.locator(".card", has_text="All of this examination")
    expect(overview).to_contain_text("far outside the specimens' range")
    expect(page.locator(".specimens img")).to_have_count(6)
    expect(page.get_by_role("heading", name="Where it departs from them")).to_be_visible()

    page.get_by_role("combobox", name="Questioned page").select_option("Q2")
    expect(page.locator(".finding")).to_contain_text("no support")
    expect(page.get_by_role("heading", name="Overlay with K4")).to_be_visible()
    expect(page.get_by_role("heading", name="Where it departs from them")).to_have_count(0)
    assert (
        served.get("cases/signature", case="S", examination=9, writer="Signer").status_code == 400
    )
