import json

import numpy as np
import pytest

from forensic.cleaning import prepare, separation_picture
from forensic.instructions import Instructions
from forensic.page import Page
from recognition import UsageError
from tests.pages.test_prepare import on_page


def box(left, top, right, bottom):
    return [[left, top], [right, top], [right, bottom], [left, bottom]]


def test_instructions_come_back_from_json_equal_and_hashable():
    instructions = Instructions(
        [box(0, 0, 9, 9)], [box(1, 1, 5.5, 5)], 0, False, [1, 2, 3], box(0, 0, 7, 7)
    )
    again = Instructions.from_json(json.loads(json.dumps(instructions.as_json())))
    assert {instructions} == {again}
    assert len(instructions.steps()) == 6
    assert not Instructions.from_json({})


@pytest.mark.parametrize(
    "values",
    [
        {"turn": 45},
        {"turn": False},
        {"flip": "no"},
        {"erase": [[[0, 0], [1, 1]]]},
        {"erase": "abc"},
        {"keep": [[0, 0], [1, 1], [float("nan"), 2]]},
        {"keep": [["0", "0"], [1, 1], [1, 2]]},
        {"ink_colour": [0, 0, 256]},
        {"rub": []},
        [1],
    ],
)
def test_wrong_instructions_are_refused(values):
    with pytest.raises(UsageError):
        Instructions.from_json(values)


def test_the_smaller_of_two_outlines_holds(drawn_page):
    instructions = Instructions(erase=[box(0, 0, 900, 5000)], restore=[box(0, 0, 400, 5000)])
    writing = prepare(drawn_page, instructions=instructions)
    x, _ = on_page(writing)
    assert x.min() < 300
    assert not ((x > 410) & (x < 890)).any()
    picture, legend = separation_picture(drawn_page, writing, longest=5000)
    (erased,) = (key for key in legend if key.name == "erased")
    columns = np.nonzero((picture == erased.rgb).all(axis=2))[1]
    assert 395 < columns.min() < columns.max() < 905


def test_only_a_marked_item_is_kept(drawn_page):
    x, y = on_page(
        prepare(drawn_page, instructions=Instructions(keep=[(0, 0), (1200, 0), (0, 600)]))
    )
    assert (x + 2 * y).max() < 1215


@pytest.mark.parametrize("quarters", range(4))
def test_a_flip_and_a_turn_are_obeyed(drawn_page, cleaned, quarters):
    grey = np.rot90(drawn_page.grey, quarters)[:, ::-1].copy()
    writing = prepare(Page(grey), instructions=Instructions(turn=90 * quarters, flip=True))
    assert np.array_equal(writing.ink, cleaned.ink)
    x, y = on_page(writing)
    assert np.mean(grey[y, x] < 200) > 0.85


@pytest.mark.parametrize(("ink", "left"), [((30, 50, 150), True), ((40, 40, 40), False)])
def test_one_ink_colour_is_kept(drawn_page, ink, left):
    cover = 1 - drawn_page.grey[..., None] / drawn_page.grey.max()
    on_left = np.arange(cover.shape[1])[:, None] < 800
    rgb = np.uint8(250 - cover * (250 - np.where(on_left, (25, 45, 150), (30, 30, 30))))
    page = Page(rgb[..., 1].copy(), colour=rgb)
    x, _ = on_page(prepare(page, instructions=Instructions(ink_colour=ink)))
    assert np.mean((x < 800) == left) > 0.99
