"""Entries here are made up, a writer's direction plus noise, so that the truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from forensic.cleaning import prepare
from forensic.evidence.calibration import Party, TooFewWriters
from forensic.evidence.fitting import calibrate
from forensic.evidence.reference import ReferencePage
from forensic.evidence.running_text import TextCalibration
from forensic.methods import get_method
from forensic.page import Capture, Entry, Page
from forensic.synthetic import synthetic_page

AUTO = get_method()
SCAN = Capture(19, 3, 0.01)


@pytest.fixture(scope="module")
def written():
    script = AUTO.describe(prepare(Page(synthetic_page(0, lines=3)))).vector
    random = np.random.default_rng(0)

    def entry(writer, lines=8.0):
        hand = np.random.default_rng(writer).normal(0, 9, len(script))
        vector = script + hand + random.normal(0, 30 / np.sqrt(lines), len(script))
        return Entry(
            vector.clip(-127, 127).astype(np.int8), np.empty((0, len(script))), lines, SCAN
        )

    return entry


def calibrated(written, writers, pages=2, hand_of=lambda writer, page: writer):
    def page(hand):
        parts = ((written(hand, lines), written(hand, lines)) for lines in (4, 1, 0.25))
        return ReferencePage(written(hand), *parts)

    owners = [(writer, number) for writer in range(writers) for number in range(pages)]
    described = [page(hand_of(*owner)) for owner in owners]
    return calibrate(described, [f"w{w}" for w, _ in owners], list(map(str, owners)), AUTO)


@pytest.fixture(scope="module")
def calibration(written):
    return calibrated(written, 20)


def test_ratios_point_the_right_way_and_stop_at_the_number_of_writers(calibration, written):
    same = calibration.weigh(written(100), [written(100)])
    different = calibration.weigh(written(101), [written(100)])
    assert 1 < same.log10_lr <= np.log10(20)
    assert -np.log10(20) <= different.log10_lr < -1
    assert same.warnings == ()
    assert calibration.fits(same, 50)
    assert not calibration.fits(different, 50)


def test_a_line_is_not_given_the_strength_of_a_page(calibration, written):
    known = written(100)
    as_page = calibration.weigh(known, [known])
    as_line = calibration.weigh(replace(known, amount=1.0), [known])
    assert as_page.bounded
    assert 10**as_page.log10_lr == pytest.approx(20)
    assert 10**as_line.log10_lr == pytest.approx(10)


def test_a_reference_writer_is_not_their_own_rival(calibration, written):
    outsider = calibration.weigh(written(100), [written(100)]).score
    pair = written(3), [written(3)]
    assert calibration.weigh(*pair).score < 0.7 * outsider
    assert calibration.weigh(*pair, ["w3"]).score == pytest.approx(outsider, rel=0.1)


def test_validation_cannot_be_fooled_by_writers_who_are_not(written):
    """Every page has a hand of its own, so only a leak could show any skill."""
    useless = calibrated(written, 20, hand_of=lambda writer, page: 2 * writer + page)
    assert useless.validation.cllr > 0.9
    assert "apart poorly" in useless.weigh(written(100), [written(100)]).warnings[0]


def test_it_is_stored_whole(calibration, written):
    again = TextCalibration.from_bytes(calibration.to_bytes(), "calibration")
    pair = written(100), [written(100)]
    assert again.weigh(*pair) == calibration.weigh(*pair)
    assert again.validation == calibration.validation
    assert (again.validation.writers, again.validation.same_pairs) == (20, 20)


def test_one_page_a_writer_calibrates_with_a_warning(written):
    split = calibrated(written, 12, pages=1)
    assert split.validation.split_pages
    assert "halves of one page" in split.weigh(written(100), [written(100)]).warnings[0]


def test_a_set_passage_does_not_pass_for_a_likeness_of_hands(written):
    passage = np.random.default_rng(1).normal(0, 25, (2, len(written(0).vector)))

    def part(writer, side, lines):
        entry = written(writer, lines)
        return replace(entry, vector=(entry.vector + passage[side]).clip(-127, 127).astype(np.int8))

    pages = [
        ReferencePage(written(w), *((part(w, 0, n), part(w, 1, n)) for n in (4, 1, 0.25)))
        for w in range(12)
    ]
    names = [f"w{writer}" for writer in range(12)]
    assert calibrate(pages, names, names, AUTO).validation.eer < 0.1


def test_too_few_writers(written):
    with pytest.raises(TooFewWriters, match="at least 10 writers"):
        calibrated(written, 9)


def test_every_pair_of_writers_is_validated(written):
    found = calibrated(written, 10).validation
    assert (found.different_writers, found.same_writers) == (10, 10)
    assert (found.different_pairs, found.same_pairs) == (45 * 4, 10)


def test_a_batch_gives_what_single_pairs_give(calibration, written):
    asked, known = [written(w, 2 + w % 5) for w in range(100, 104)], [written(100), written(3)]
    parties = [Party([known[0]]), Party([known[1]], frozenset({"w3"}))]
    table = calibration.weigh_all([Party([entry]) for entry in asked], parties)
    for entry, row in zip(asked, table, strict=True):
        for party, found in zip(parties, row, strict=True):
            alone = calibration.weigh(entry, party.entries, party.involved)
            assert (found.score, found.log10_lr) == pytest.approx(
                (alone.score, alone.log10_lr), abs=1e-4
            )


def test_the_stored_rules_decide_and_are_part_of_the_id(calibration, written):
    settings = dict(calibration.file.settings)
    settings["rules"] = settings["rules"] | {"full_page": 32}
    changed, pair = (
        TextCalibration(replace(calibration.file, settings=settings)),
        (written(100), [written(100)]),
    )
    assert changed.id != calibration.id
    assert 10 ** changed.weigh(*pair).log10_lr == pytest.approx(10)


def test_another_capture_gets_no_ratio(calibration, written):
    photo = replace(written(100), capture=Capture(8, 3, 0.4))
    found = calibration.weigh(photo, [written(100)])
    assert found.log10_lr is None
    assert "lower resolution" in found.withheld
    assert "photograph" in found.withheld


def test_a_known_page_that_is_not_covered_is_left_out(calibration, written):
    asked, known = written(100), written(100)
    found = calibration.weigh(asked, [replace(written(100), capture=Capture(8, 3, 0.4)), known])
    assert [place for place, _ in found.left_out] == [0]
    assert found.score == pytest.approx(calibration.weigh(asked, [known]).score, abs=1e-5)


def test_a_style_that_no_model_knows_gets_no_ratio(calibration, written):
    """The same numbers in another order: as much a script as the first, and nothing like it."""
    order = np.random.default_rng(0).permutation(len(written(0).vector))
    first, second = (replace(e, vector=e.vector[order]) for e in (written(100), written(101)))
    found = calibration.weigh(first, [second])
    assert found.log10_lr is None
    assert "another script or style" in found.withheld
