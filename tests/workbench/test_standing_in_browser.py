"""A mistake and its correction, and two tabs on one case, in Chromium."""

from PIL import Image


def test_a_correction_takes_a_result_out_until_it_is_undone(page, served, pages, ui, expect):
    cases = served.lab.cases
    cases.new("slip", examiner="E")
    cases.add("slip", pages / "questioned.png")
    cases.add("slip", pages / "known" / "bindu" / "1.png", writer="Anu")
    cases.examine("slip")
    cases.correct("slip", "K1", writer="Biju")
    cases.correct("slip", "Q1", label="Note")
    page.goto(f"{served.address}#cases?case=slip")
    expect(page.locator(".superseded")).to_contain_text("K1 is now known writing of Biju.")
    expect(page.get_by_label("Examination")).to_contain_text("of Note (out of date)")
    expect(page.locator(".finding")).to_be_hidden()
    cases.correct("slip", "K1", writer="Anu")
    page.reload()
    expect(page.locator(".finding")).to_contain_text("for Note against Anu")
    expect(page.locator(".finding")).to_be_visible()


def test_the_pages_without_items_are_examined_with_the_items(
    page, served, pages, ui, expect, tmp_path
):
    first, second = (Image.open(pages / "known" / name / "1.png") for name in ("anil", "bindu"))
    first.save(tmp_path / "two.tif", append_images=[second])
    cases = served.lab.cases
    cases.new("deed", examiner="E")
    cases.add("deed", tmp_path / "two.tif")
    cases.add("deed", pages / "questioned.png", writer="Anu")
    cases.items.mark("deed", "Q1", region=(0, 0, 1790, 400))
    page.goto(f"{served.address}#cases?case=deed&step=examine")
    expect(page.get_by_label("Also the pages without items")).to_be_checked()
    ui.press("Run the examination")
    titles = page.get_by_label("Questioned page", exact=True).locator("option")
    expect(titles).to_have_text(["Q1 (marked item)", "Q1, page 2"])


def test_a_stale_tab_neither_reviews_nor_overwrites_a_newer_opinion(page, served, ui, expect):
    cases = served.lab.cases
    cases.new("tabs", examiner="E", reviewer="R")
    cases.set_opinion("tabs", "First.")
    page.goto(f"{served.address}#cases?case=tabs&step=opinion")
    page.get_by_label("Opinion", exact=True).fill("Mine.")
    cases.set_opinion("tabs", "Newer.")
    ui.press("Record the review")
    ui.choose("I agree")
    ui.press("Record")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("changed elsewhere")
    ui.press("Cancel")
    ui.press("Save the opinion")
    expect(page.get_by_text("Newer.")).to_be_visible()
    assert (cases.get("tabs").opinion, cases.get("tabs").review) == ("Newer.", None)
    ui.press("Save the opinion")
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    ui.press("Record the review")
    ui.choose("I agree")
    ui.press("Record")
    expect(page.get_by_text("Agrees", exact=True)).to_be_visible()
    assert (cases.get("tabs").opinion, cases.get("tabs").review.current) == ("Mine.", True)
