"""Clutter is set aside and the writing stays. Pages that are not read from `data` are synthetic."""

import cv2
import numpy as np
import pytest

from forensic.cleaning import prepare, separation_picture
from forensic.instructions import Instructions
from forensic.loading import read_file, read_page
from forensic.methods import get_method
from forensic.page import Page
from forensic.synthetic import synthetic_page
from forensic.validation.conditions import CLUTTER, CONDITIONS
from recognition.support.errors import UnsuitableError
from tests.pages.test_instructions import box
from tests.pages.test_prepare import on_page


def read(path):
    return read_page(read_file(path), path.name)


def shares(page, writing):
    return {key.name: key.share for key in separation_picture(page, writing)[1]}


def likeness(first, second):
    one, other = (
        get_method("vlad-hinge").describe(each).vector.astype(float) for each in (first, second)
    )
    return one @ other / np.linalg.norm(one) / np.linalg.norm(other)


@pytest.fixture(scope="module")
def real(data):
    page = read(min((data / "pages" / "english" / "known" / "w002").iterdir()))
    return page, prepare(page)


@pytest.mark.parametrize("kind", sorted(CLUTTER.keys() - {"photocopy"}))
def test_what_is_measured_under_clutter_is_the_writing(real, kind):
    page, plain = real
    found = prepare(CLUTTER[kind](page))
    assert 0.65 < found.amount / plain.amount < 1.1  # What is covered is left out.
    assert likeness(found, plain) > 0.8
    assert not found.doubts


@pytest.mark.parametrize(
    ("kind", "layer"),
    [("form", "print"), ("stamp", "stamp"), ("photocopy", "ground"), ("scribbled", "scribble")],
)
def test_what_is_set_aside_is_named_and_recorded(real, kind, layer):
    page = CLUTTER[kind](real[0])
    found = prepare(page)
    assert shares(page, found)[layer] > 0.005
    assert any(step.action.startswith("set aside clutter") for step in found.steps)


@pytest.mark.parametrize("writer", range(8))
def test_a_neat_hand_in_black_and_white_is_not_print(writer):
    found = prepare(Page(np.uint8(255) * (synthetic_page(writer, writer, 4) > 150)))
    assert not any(step.action.startswith("set aside") for step in found.steps)
    assert not found.doubts


@pytest.mark.parametrize("name", ["mal-hw.jpeg", "mal2.jpg", "mal4.png"])
def test_real_malayalam_in_black_and_white_is_not_print(data, name):
    grey = read(data / "pages" / "malayalam" / "text" / name).grey
    page = Page(cv2.adaptiveThreshold(grey, 255, cv2.ADAPTIVE_THRESH_MEAN_C, 0, 51, 20))
    assert "print" not in shares(page, prepare(page))


def test_the_examiner_can_restore_what_was_taken_for_print(drawn_page):
    page = CLUTTER["letterhead"](drawn_page)
    heading = len(page.grey) - len(drawn_page.grey)
    assert np.mean(on_page(prepare(page))[1] < heading) < 0.01
    restored = prepare(page, instructions=Instructions(restore=[box(0, 0, 5000, heading)]))
    assert np.mean(on_page(restored)[1] < heading) > 0.1


def test_a_grainy_carbon_copy_is_kept(real):
    page, plain = real
    grain = np.random.default_rng(0).standard_normal(page.grey.shape, np.float32)
    grain = cv2.GaussianBlur(grain, (0, 0), 1)
    pressed = cv2.GaussianBlur(255 - page.grey.astype(np.float32), (0, 0), 1.5)
    carbon = 235 - 0.55 * pressed * (1 + 0.3 * grain / grain.std())
    found = prepare(Page(carbon.clip(0, 255).astype(np.uint8)))
    # On the page: grain closes small loops, so the hand may be read as larger, with fewer lines.
    kept, whole = (each.amount * each.capture.resolution for each in (found, plain))
    assert kept == pytest.approx(whole, rel=0.2)
    assert likeness(found, plain) > 0.7


@pytest.mark.parametrize(
    "name",
    ["faint-beside-print-w0705", "screenshot-w0036", "on-cloth-w0031", "mirrored-w0031"],
)
def test_a_hard_exhibit_is_most_like_its_own_writer(data, name):
    found = prepare(read(data / "faults" / "pages" / f"{name}.png"))
    known = {
        writer: prepare(read(min((data / "pages" / "csafe" / writer).iterdir())))
        for writer in ("w0031", "w0036", "w0705")
    }
    assert max(known, key=lambda writer: likeness(found, known[writer])) == name[-5:]


def test_the_back_of_a_sheet_is_unsuitable(data):
    with pytest.raises(UnsuitableError, match="side"):
        prepare(read(data / "faults" / "pages" / "back-of-sheet.png"))


def test_scribbling_is_named(data):
    found = prepare(read(data / "faults" / "pages" / "scribbled-out-w0705.png"))
    assert any("scribbled" in warning for warning in found.warnings)


def test_three_sloping_rows_of_single_letters_are_writing():
    letters = synthetic_page(2, 0, 3)
    boxes = cv2.connectedComponentsWithStats(np.uint8(letters < 150))[2]
    whole = [each for each in boxes[1:] if 25 < each[2] < 70 and each[3] > 25][:21]
    page = np.full((1200, 1600), 247, np.uint8)
    for at, (x, y, width, height, _) in enumerate(whole):
        left, top = 120 + 200 * (at % 7), 250 + 280 * (at // 7) + 22 * (at % 7)
        page[top : top + height, left : left + width] = letters[y : y + height, x : x + width]
    x, _ = on_page(prepare(Page(page)))
    assert x.min() < 200 and x.max() > 1300


def test_a_steep_forward_slant_is_not_taken_for_a_mirror_image(data):
    for path in data.glob("pages/english/*/w298/*"):
        assert prepare(read(path)).doubts == ()


def test_neat_block_capitals_are_not_taken_for_print(data):
    page = read(min((data / "pages" / "english" / "known" / "w075").iterdir()))
    assert prepare(page).doubts == ()


def test_a_broad_even_pen_is_not_smoothed_as_grain(data):
    page = CONDITIONS["pen"](read(min((data / "pages/english/questioned/w286").iterdir())))
    assert not any("grainy" in step.action for step in prepare(page).steps)


def test_dense_pale_writing_under_a_dark_heading_is_not_taken_for_a_pattern():
    pale = (255 - 0.35 * (255 - synthetic_page(3, 0, 8))).astype(np.uint8)[90:-90, 110:1300]
    cv2.putText(pale, "FORM 12", (40, 70), cv2.FONT_HERSHEY_SIMPLEX, 2, 0, 6)
    assert prepare(Page(np.ascontiguousarray(pale))).amount > 4
