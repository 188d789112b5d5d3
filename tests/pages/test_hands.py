import numpy as np
import pytest

from forensic.cleaning import prepare, separation_picture
from forensic.page import Page
from forensic.screening.hands import with_hands
from forensic.synthetic import synthetic_page
from tests.pages.test_separation import read


@pytest.fixture(scope="module")
def pages(data):
    known = data / "pages" / "english" / "known"
    return [read(min(folder.iterdir())).grey for folder in sorted(known.iterdir())[:4]]


def test_a_page_in_one_hand_is_left_as_it_is(pages):
    for grey in pages:
        writing = prepare(Page(grey))
        assert with_hands(writing) is writing


@pytest.mark.parametrize("seed", [0, 1])
def test_lines_that_differ_only_in_their_letters_are_one_hand(seed):
    assert with_hands(prepare(Page(synthetic_page(18, seed, 5)))).hands == 1


def test_two_hands_are_reported_and_coloured_apart(pages):
    width = min(grey.shape[1] for grey in pages[:2])
    upper, lower = (grey[:, :width] for grey in pages[:2])
    page = Page(np.vstack([upper, lower]))
    found = with_hands(prepare(page))
    assert found.hands == 2 and "more than one hand" in found.doubts[0]
    picture, legend = separation_picture(page, found, longest=10_000)
    rows = [np.nonzero((picture == key.rgb).all(axis=2))[0] for key in legend if key.kept]
    above = sorted(np.mean(each < len(upper)) for each in rows)
    assert above[0] < 0.15 and above[1] > 0.85
