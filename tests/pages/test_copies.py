import numpy as np
import pytest

from benchmarks.copies import CHANGES, changed, on_a_form
from forensic.cleaning import prepare
from forensic.loading import read_file, read_page
from forensic.page import Page, Region, Writing
from forensic.screening.copies import Fingerprints, same_writing
from forensic.screening.fingerprints import fingerprint
from forensic.synthetic import synthetic_page


def printed(page, region=None):
    return fingerprint(prepare(page, region))


def read(path):
    return read_page(read_file(path), path.name)


@pytest.fixture(scope="module")
def whole(cleaned):
    return fingerprint(cleaned)


@pytest.mark.parametrize(
    "change", ["scaled, as JPEG", "turned", "mirrored", "third photocopy", "a few words, photo"]
)
def test_a_copy_is_found_either_way_round(drawn_page, whole, change):
    copy = printed(changed(drawn_page, CHANGES[change], seed=2))
    assert same_writing(copy, whole)
    assert same_writing(whole, copy)


def test_a_copy_with_a_note_added_is_found(drawn_page, whole):
    grey = drawn_page.grey.copy()
    grey[200:400] = np.minimum(grey[200:400], synthetic_page(4, seed=9, lines=2)[100:300])
    assert same_writing(printed(Page(grey)), whole)


def test_parts_of_a_sheet_are_the_same_writing_only_if_they_overlap(drawn_page):
    height, width = drawn_page.grey.shape
    left = printed(drawn_page, Region(0, 0, width // 2, height))
    assert not same_writing(left, printed(drawn_page, Region(width // 2, 0, width, height)))
    assert same_writing(left, printed(drawn_page, Region(width // 4, 0, width, height)))


def test_one_is_found_among_many(drawn_page, whole):
    others = [printed(Page(synthetic_page(writer, seed=1, lines=2))) for writer in (2, 3)]
    index = Fingerprints([others[0], whole, np.empty(0, np.uint8), others[1], whole])
    line = printed(changed(drawn_page, CHANGES["a line"], seed=0))
    assert index.holding(line) == [1, 4]
    assert index.holding(line, before=4) == [1]
    assert Fingerprints([]).holding(line) == []


def test_blank_paper_is_like_nothing(whole):
    blank = fingerprint(Writing(np.full((90, 90), 255, np.uint8), np.zeros((90, 90), bool), 0, 2))
    assert blank.size == 0
    assert not any(same_writing(*pair) for pair in [(blank, blank), (blank, whole), (whole, blank)])


@pytest.mark.parametrize("seed", range(12))
def test_any_mask_can_be_compared(whole, seed):
    random = np.random.default_rng(seed)
    strokes = random.random(random.integers(1, 200, 2)) < random.choice([0.001, 0.3, 1])
    noise = fingerprint(Writing(np.uint8(255) * ~strokes, strokes, random.uniform(0, 5), 2))
    assert not same_writing(noise, whole)


def test_a_real_crop_is_found_on_its_page_alone(data):
    pages = [printed(read(path)) for path in sorted(data.glob("pages/csafe/w0036/*"))]
    crop = printed(read(data / "faults/pages/crop-of-known-w0036.png"))
    assert Fingerprints(pages).holding(crop) == [0]


def test_a_text_written_again_is_not_a_copy(data):
    first, again = map(read, sorted(data.glob("pages/csafe/w0203/*WOZ*")))
    known = printed(first)
    assert not same_writing(printed(again), known)
    assert not same_writing(printed(changed(again, CHANGES["a few words"], seed=0)), known)


def test_shared_print_is_not_the_same_writing(data):
    pages = [read(next(data.glob(f"pages/csafe/{writer}/*"))) for writer in ("w0031", "w0064")]
    forms = [on_a_form(page, lines=5, seed=seed) for seed, page in enumerate(pages)]
    assert not same_writing(*map(printed, forms))
    assert same_writing(printed(forms[0]), printed(changed(forms[0], CHANGES["turned"], seed=1)))
