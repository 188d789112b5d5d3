import cv2
import numpy as np
import pytest

from forensic.cleaning import prepare
from forensic.loading import read_page
from forensic.page import Region
from forensic.segmentation import segment
from forensic.segmentation.cutting import portion_of
from forensic.segmentation.lines import smear, xy_cuts
from forensic.segmentation.windows import SIDE, equal_ink_zones, lay_windows, line_zones


def rings(slopes, words=4):
    """Lines of three-ring words, with a sign above the first ring and below the last."""

    def draw(sheet):
        for line, slope in enumerate(slopes):
            for word in range(words):
                for letter in range(3):
                    x = 30 + 120 * word + 25 * letter
                    y = round(160 + 60 * line + slope * x)
                    cv2.circle(sheet, (x, y), 9, 1, 2)
                    if letter != 1:
                        cv2.circle(sheet, (x, y + 19 * (letter - 1)), 2, 1, -1)

    return draw


@pytest.mark.parametrize("slopes", [[0] * 5, [0.25] * 5, [-0.25] * 5, [0, 0.03, 0.06, 0.09, 0.12]])
def test_skewed_and_fanning_lines_keep_their_words_and_signs(drawn, slopes):
    parts = segment(drawn(rings(slopes), (600, 520)))
    found = [[len(word.characters) for word in line.words] for line in parts.lines]
    assert found == [[5] * 4] * 5
    assert np.all(np.diff([line.box.y for line in parts.lines]) > 0)


@pytest.mark.parametrize(
    ("name", "lines", "words"),
    [("mal1.jpg", 7, 16), ("mal-hw.jpeg", 10, 28), ("mal3.jpg", 8, 31), ("mal2.jpg", 5, 20)],
)
def test_real_malayalam_has_the_lines_and_about_the_words_seen_on_it(data, name, lines, words):
    page = read_page((data / "pages/malayalam/text" / name).read_bytes(), name)
    parts = segment(prepare(page))
    assert len(parts.lines) == lines
    assert len(parts.words) == pytest.approx(words, rel=0.12)


def test_smearing_fills_short_gaps_only_and_cuts_recur():
    row = np.array([[0, 1, 0, 0, 1, 0, 0, 0, 1, 0]], bool)
    assert smear(row, 2).astype(int).tolist() == [[0, 1, 1, 1, 1, 0, 0, 0, 1, 0]]
    mask = np.zeros((9, 12), bool)
    mask[:2] = mask[6:, :3] = mask[6:, 8:] = True
    assert xy_cuts(mask, 2, 2) == [Region(0, 0, 12, 2), Region(0, 6, 3, 3), Region(8, 6, 4, 3)]


def test_a_contour_runs_clockwise_from_the_leftmost_pixel(drawn):
    (ring,) = segment(drawn(lambda sheet: cv2.circle(sheet, (100, 100), 20, 1, 2))).characters
    assert ring.contour[0, 0] == ring.box.x
    assert ring.contour[10, 1] < 100
    assert len(ring.holes) == len(ring.loops) == 1


@pytest.mark.parametrize(("gap", "loops"), [(2, 1), (8, 0)])
def test_a_small_break_in_a_loop_is_closed(drawn, gap, loops):
    def draw(sheet):
        cv2.circle(sheet, (100, 100), 20, 1, 3)
        sheet[100 : 100 + gap, 110:] = 0

    (ring,) = segment(drawn(draw)).characters
    assert (len(ring.holes), len(ring.loops)) == (0, loops)


def test_windows_cover_most_ink_and_never_overlap(hand):
    writing = hand(0, 0)
    centres = lay_windows(writing).centres
    apart = np.abs(centres[:, None] - centres).max(axis=2) + SIDE * np.eye(len(centres))
    assert apart.min() >= SIDE
    assert lay_windows(writing).patches.sum() > 0.7 * writing.ink.sum()


def test_zones_are_three_lines_or_equal_shares_of_ink(drawn):
    zones = line_zones(segment(drawn(rings([0] * 7), (600, 520))))
    assert [np.flatnonzero(zone).tolist() for zone in zones] == [
        list(range(20 * first, 20 * first + 60)) for first in range(5)
    ]
    points = np.random.default_rng(0).exponential(size=(600, 2))
    assert np.bincount(equal_ink_zones(points, 2, 3)).tolist() == [100] * 6


@pytest.mark.parametrize(("portion", "words"), [("1 word", 1), ("2 words", 2), ("3 lines", 12)])
def test_a_portion_holds_just_what_it_says(drawn, portion, words):
    part = portion_of(drawn(rings([0] * 5), (600, 520)), portion)
    assert len(segment(part).characters) == 5 * words
    assert part.amount == pytest.approx(words / 20)


@pytest.mark.parametrize("seed", range(40))
def test_any_scribble_is_divided_without_loss(drawn, seed):
    random = np.random.default_rng(seed)
    shape = tuple(random.integers(6, 260, 2))

    def draw(sheet):
        for _ in range(random.integers(0, 25)):
            steps = random.integers(-20, 21, (random.integers(2, 6), 2))
            path = (random.integers(0, shape[::-1]) + steps.cumsum(axis=0)).astype(np.int32)
            cv2.polylines(sheet, [path], False, 1, int(random.integers(1, 4)))

    writing = drawn(draw, shape)
    areas = cv2.connectedComponentsWithStats(writing.ink.view(np.uint8))[2][1:, 4]
    found = [character.mask.sum() for character in segment(writing).characters]
    assert sorted(found) == sorted(areas[areas >= 5])
