import csv
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest
from PIL import Image
from scipy.stats import norm

from casefiles import Lab
from forensic.methods import get_method
from forensic.methods.protocol import Known
from forensic.methods.published import as_scanned, grapheme_features, pack_graphemes, pooled
from forensic.page import Entry
from forensic.synthetic import synthetic_page
from recognition.classifiers import CLASSIFIERS
from recognition.support.errors import UnsuitableError

LENGTHS = {"grapheme-2012": 121, "character-2012": 12, "wd-lbp-2012": 2560, "sift-2012": 128}


@pytest.fixture(scope="module")
def entry(hand):
    return cache(lambda name, writer, seed: get_method(name).describe(hand(writer, seed)))


@pytest.mark.parametrize("classifier", CLASSIFIERS)
@pytest.mark.parametrize("name", LENGTHS)
@pytest.mark.parametrize("writers", [1, 3])
def test_every_classifier_finds_an_enrolled_page_again(entry, name, classifier, writers):
    pages = [entry(name, writer, 0) for writer in range(writers)]
    scorer = get_method(name, classifier).fit(Known.of(pages, "abc"[:writers]))
    scores = scorer.scores(pages)
    assert np.isfinite(scores).all()
    assert scores.argmax(axis=1).tolist() == list(range(writers))
    assert scorer.scores(pages[-1:])[0] == pytest.approx(scores[-1], abs=1e-4)


def test_the_map_ranks_another_page_rightly_in_any_order_of_enrolment(entry):
    name = "grapheme-2012"
    pages, method = [entry(name, writer, 0) for writer in range(3)], get_method(name)
    asked = [entry(name, writer, 1) for writer in range(3)]
    scores = method.fit(Known.of(pages, "abc")).scores(asked)
    assert scores.argmax(axis=1).tolist() == [0, 1, 2]
    assert method.fit(Known.of(pages[::-1], "cba")).scores(asked) == pytest.approx(scores)


def test_entries_have_the_published_lengths_and_zones(entry, hand):
    assert {name: len(get_method(name).columns) for name in LENGTHS} == LENGTHS
    assert entry("sift-2012", 0, 0).zones.shape == (6, 128)
    assert entry("wd-lbp-2012", 0, 0).vector.reshape(10, 256).sum(axis=1) == pytest.approx(1)
    assert get_method("character-2012").describe(hand(0, 0, 7)).zones.shape == (2, 12)


def test_the_hit_list_is_the_plain_chi_square_distance():
    first, second = (Entry(np.array(row), np.empty((0, 2)), 1.0) for row in ([1.0, 3], [3.0, 1]))
    scorer = get_method("wd-lbp-2012").fit(Known.of([first, second], "ab"))
    assert scorer.scores([first])[0] == pytest.approx([0, -2])


def test_the_average_of_the_pdf_keeps_the_spread_and_loses_the_mean():
    values = np.array([1.0, 2, 6, 101, 102, 106])
    expected = norm.pdf(values[:3], 3, values[:3].std()).mean()
    assert pooled(values, np.repeat([0, 2], 3), 3) == pytest.approx([expected, 0, expected])


def test_a_level_stroke_has_the_known_grapheme_features(drawn):
    bar = as_scanned(drawn(lambda sheet: cv2.rectangle(sheet, (20, 50), (250, 53), 1, -1)))
    rows = grapheme_features(pack_graphemes(bar, np.array([True]), 24), 24).toarray()
    pairs, directions, _, hinge = np.split(rows[len(rows) // 2], [64, 144, 145])
    # Half of the contour runs east (code 0) and half west (code 4), and neither bends.
    assert pairs.reshape(8, 8)[[0, 4], [0, 4]] == pytest.approx(0.5)
    assert np.argwhere(directions.reshape(8, 10)).tolist() == [[0, 4], [4, 4]]
    assert hinge.reshape(24, 24)[[0, 12], [12, 0]] == pytest.approx(0.5)


def test_writing_is_measured_at_400_dpi_or_in_its_own_pixels(drawn):
    ring = drawn(lambda sheet: cv2.circle(sheet, (100, 100), 20, 1, 3))
    assert as_scanned(replace(ring, mm_per_pixel=25.4 / 200)).grey.shape == (400, 600)
    assert as_scanned(replace(ring, to_page=np.diag([1.5, 1.5, 1]))).grey.shape == (300, 450)


@pytest.mark.parametrize("name", LENGTHS)
def test_blank_is_unsuitable_and_one_stroke_can_be_ranked(drawn, entry, name):
    method = get_method(name)
    with pytest.raises(UnsuitableError, match="too little writing"):
        method.describe(drawn(lambda sheet: None))
    stroke = method.describe(drawn(lambda sheet: cv2.line(sheet, (40, 40), (70, 70), 1, 3)))
    scores = method.fit(Known.of([stroke, entry(name, 0, 0)], "ab")).scores([stroke])
    assert np.isfinite(scores).all()
    assert scores.argmax() == 0


def test_a_lab_ranks_from_its_cache_and_exports_the_121_numbers(tmp_path):
    for name, writer, seed in (("known/a/1", 0, 0), ("known/b/1", 1, 0), ("asked", 1, 1)):
        path = tmp_path / f"{name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(synthetic_page(writer, seed, 3)).save(path)
    lab = Lab(tmp_path / "lab", jobs=1)
    lab.enroll(tmp_path / "known")
    lab.export_codebook(tmp_path / "entries.csv", method="grapheme-2012")
    (ranking,) = lab.identify(tmp_path / "asked.png", method="grapheme-2012").questioned
    assert ranking.candidates[0].writer == "b"
    with (tmp_path / "entries.csv").open(encoding="utf-8-sig") as table:
        sums = [
            sum(float(row[f"codebook_{n + 1}"]) for n in range(121))
            for row in csv.DictReader(table)
        ]
    assert sums == pytest.approx([1, 1])
