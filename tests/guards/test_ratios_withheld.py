"""A ratio only where it holds. All the writing is synthetic."""

import shutil

import cv2
import numpy as np
import pytest

from forensic.cleaning import prepare
from forensic.page import Page
from forensic.screening.lettering import lettering, unlike_lettering
from kaippada import Instructions, Lab, UsageError
from tests.guards.synthetic import (
    LATIN,
    MALAYALAM,
    arabic,
    cluttered,
    examined,
    page,
    says,
    scan,
    weigh,
    written,
)
from tests.release.golden_scenes import FORMAT_2, INPUTS, PAGE_WRITERS


@pytest.fixture(scope="module")
def pages():
    """A questioned page, its writer's known page, and another writer's."""
    return written(MALAYALAM, 3, 1), written(MALAYALAM, 3, 0), written(MALAYALAM, 2, 0)


def test_ordinary_pages_get_a_ratio_and_its_basis(lab, pages):
    same, different = weigh(lab, *pages)
    assert same.log10_lr > 0 > different.log10_lr
    assert (same.withheld, same.duplicate_of, same.captures) == (None, None, ("as given",) * 2)
    assert "'default'" in same.basis


def test_another_script_gets_none(lab, run, tmp_path):
    for writer in (1, 2):
        cv2.imwrite(str(tmp_path / f"{writer}.png"), arabic(writer))
    compare = "compare", "1.png", "--known", "2.png", "--jobs", 1
    (record,) = run(*compare, "--json").records
    assert (record["log10_lr"], record["verbal"]) == (None, None)
    assert "another script" in record["withheld"]
    assert "another script" in " ".join(run(*compare).out.split())


def test_two_scripts_get_none_and_known_pages_in_the_other_are_left_out(lab, pages):
    asked, own, _ = pages
    alone, mixed, plain = weigh(lab, asked, arabic(1), [arabic(1), own], own)
    assert alone.log10_lr is None and "two different scripts" in alone.withheld
    assert mixed.score == plain.score and mixed.log10_lr > 0
    assert says(mixed, "left out") and not says(plain, "left out")


def test_capitals_against_joined_writing_get_none(lab):
    capitals = written(LATIN.upper(), 1, slant=0.0, letter_gap=0.15, unevenness=1.6)
    joined = written(LATIN, 1, letter_gap=-0.14)
    for pair in ((capitals, joined), (joined, capitals)):
        (found,) = weigh(lab, *pair)
        assert found.log10_lr is None and says(found, "block capitals")


def lettered(text, writer, lines, **habits):
    grey = written(text, writer, 1, lines, **habits)
    return lettering(prepare(Page(grey[:, :700] if lines == 1 else grey)))


def test_numerals_and_touching_capitals_are_told_from_running_text():
    text = lettered(LATIN, 1, 4, letter_gap=-0.14)
    numerals = lettered("1496 3580 27 604 9152", 1, 1, slant=0.0, letter_gap=0.15)
    touching = lettered(LATIN.upper(), 1, 2, slant=0.0, letter_gap=-0.14, unevenness=1.6)
    assert "numerals" in unlike_lettering(numerals, [text])
    assert unlike_lettering(text, [touching]).startswith("The known writing is in characters")
    assert unlike_lettering(numerals, [text, touching]) is None
    assert unlike_lettering(touching, [lettered(LATIN.upper(), 2, 4, letter_gap=0.15)]) is None
    assert unlike_lettering(lettered(LATIN, 1, 1, letter_gap=-0.14), [text]) is None


def test_a_cropped_and_rescaled_copy_of_a_known_page_gets_none(lab, pages):
    other, own, _ = pages
    copy = cv2.resize(own[: len(own) // 2], None, fx=0.8, fy=0.8)
    itself, genuine = weigh(lab, copy, own, other)
    assert (itself.log10_lr, itself.duplicate_of) == (None, "known-0-0.png")
    assert "same writing" in itself.withheld
    assert genuine.duplicate_of is None and genuine.log10_lr > 0


def test_a_copy_among_the_known_pages_counts_once(lab, pages):
    asked, own, _ = pages
    once, twice = weigh(lab, asked, own, [own[: len(own) // 2], own])
    assert twice.score == once.score and says(twice, "the same writing as")


def test_a_text_written_again_is_no_copy(lab):
    first, again = (written(MALAYALAM, 3, seed, same_words=True) for seed in (0, 1))
    (found,) = weigh(lab, again, first)
    assert found.duplicate_of is None and found.log10_lr > 0


@pytest.mark.parametrize(
    ("name", "capture"),
    [
        ("page-coarse.png", "low resolution"),
        ("page-photograph.jpg", "photograph"),
        ("page-photocopy.png", "photocopy"),
    ],
)
def test_a_degraded_page_is_weighed_under_its_own_condition(lab, name, capture):
    same, different = lab.compare(INPUTS / name, writers=PAGE_WRITERS).questioned[0].comparisons
    assert same.captures == (capture, "as given") and "treated so" in same.basis
    assert same.log10_lr > 0 > different.log10_lr


def test_a_calibration_of_format_1_gives_none_for_photocopies(tmp_path):
    lab = Lab(shutil.copytree(FORMAT_2.parents[1] / "format-1" / "lab", tmp_path / "old"), jobs=1)
    assert weigh(lab, page(1, 1, 4), page(1, 0, 4))[0].log10_lr > 0
    made = lab.compare(INPUTS / "page-photocopy.png", known={"K": INPUTS / "known-photocopy.png"})
    (copied,) = made.questioned[0].comparisons
    assert copied.log10_lr is None and "as in a photocopy" in copied.withheld


def test_a_search_does_not_judge_the_fit_of_a_page_that_is_not_covered(lab):
    lab.enroll(scan(arabic(2)), writer="other")
    (found,) = lab.identify(scan(arabic(1))).questioned
    assert found.none_fits is None and says(found, "cannot be judged")


@pytest.mark.parametrize("kind", ["letterhead", "form", "stamp", "watermark"])
def test_clutter_on_both_pages_is_no_copy_and_does_not_speak_for_another_writer(lab, pages, kind):
    same, different = weigh(lab, *(cluttered(grey, kind) for grey in pages))
    assert same.log10_lr > 0 > different.log10_lr


def test_a_facsimile_on_both_pages_is_set_aside(lab, pages):
    heading = np.pad(page(7, 3, 1)[70:240, :900], ((0, 0), (0, 900)), constant_values=247)
    found = examined(lab, *(np.vstack([heading, grey]) for grey in pages))
    assert says(found, "stroke for stroke")
    assert found.amount == pytest.approx(examined(lab, *pages[:2]).amount, rel=0.06)
    assert (found.comparisons[1].log10_lr or 0) <= 0


def test_two_hands_on_either_side_get_none_until_the_examiner_says_that_they_are_one(lab):
    both, own = np.vstack([page(3, 1, 4)[:-70], page(2, 2, 4)[70:]]), page(3, 0, 4)
    found = examined(lab, both, own)
    assert found.hands == 2
    for each in (*found.comparisons, *weigh(lab, own, both)):
        assert each.log10_lr is None and "more than one hand" in each.withheld
    lab.instruct(scan(both), Instructions(one_hand=True))
    assert weigh(lab, both, own)[0].log10_lr is not None


@pytest.fixture(scope="module")
def calibrated_on_two(calibrated_on_malayalam, tmp_path_factory):
    folder = shutil.copytree(calibrated_on_malayalam, tmp_path_factory.mktemp("two") / "lab")
    population = {f"a{writer}": scan(arabic(writer), f"{writer}.png") for writer in range(10, 24)}
    stray = {"stray": scan(page(30, 0, 4), "stray.png")}
    Lab(folder, jobs=1).calibrate(population | stray, calibration="Arabic")
    return folder


@pytest.fixture
def two(calibrated_on_two, tmp_path):
    return Lab(shutil.copytree(calibrated_on_two, tmp_path / "two"), jobs=1)


def test_a_page_in_another_script_is_kept_out_of_the_population(two):
    passed_over = two.calibration("Arabic").passed_over
    assert [why[:9] for why in passed_over if "another script" in why] == ["stray.png"]


def test_the_calibration_that_covers_the_pages_is_chosen(two, pages):
    asked, own, _ = pages
    by_arabic, across = weigh(two, arabic(1, 1), arabic(1), own)
    (by_malayalam,) = weigh(two, asked, own)
    assert by_arabic.calibration == two.calibration("Arabic").id
    assert by_malayalam.calibration == two.calibration("default").id
    assert "only one of the lab's 2" in by_arabic.basis and across.log10_lr is None
    assert weigh(two, asked, own, calibration="Arabic")[0].log10_lr is None
    with pytest.raises(UsageError, match="no calibration 'Tamil'"):
        weigh(two, asked, own, calibration="Tamil")


def test_a_script_that_no_calibration_covers_gets_none(two):
    (found,) = weigh(two, written(LATIN, 1, 1), written(LATIN, 1, 0))
    assert found.log10_lr is None and says(found, "None of the lab's 2 calibrations")


def test_a_withdrawn_calibration_is_not_chosen(two, run):
    assert run("calibrations", "withdraw", "Arabic", "--lab", two.folder).code == 0
    assert weigh(two, arabic(1, 1), arabic(1))[0].log10_lr is None
