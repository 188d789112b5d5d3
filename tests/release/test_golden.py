"""Golden results of format 1: the numbers that a stored calibration depends on never drift.

A failure means that labs in the field would get other ratios from the same calibration. Mend the
code; never change these figures.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

from casefiles import Lab, Source
from forensic.cleaning import prepare
from forensic.loading import read_page
from forensic.methods import get_method
from tests.release.make_fixtures import CASE, FIXTURES

ONE_LINE = (0, 0, 1790, 260)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    copy = tmp_path_factory.mktemp("golden") / "lab"
    return Lab(shutil.copytree(FIXTURES / "format-1" / "lab", copy), jobs=1)


def exhibit(lab, label):
    (found,) = (each for each in lab.cases.get(CASE).exhibits if each.label == label)
    return Source(found.file, lab.original(found.sha256))


def test_the_entry_of_a_fixed_page(lab):
    entry = get_method().describe(prepare(read_page(exhibit(lab, "Q1").data, "Q1", 1)))
    golden = np.load(Path(__file__).parent / "golden" / "entry.npy")
    # Another BLAS may round a few numbers the other way.
    gaps = np.abs(entry.vector.astype(int) - golden)
    assert gaps.max() <= 1
    assert np.mean(gaps > 0) < 0.01
    assert entry.amount == pytest.approx(3.8193, abs=1e-3)
    assert entry.capture[:3] == pytest.approx((20.957, 2.453, 0), abs=1e-2)


@pytest.mark.parametrize(
    ("label", "region", "writer", "score", "log10_lr", "bounded"),
    [
        ("Q1", None, "പമ്പ", 0.5155, 0.98, True),
        ("Q1", None, "നിള", 0.0004, -0.97, False),
        ("Q2", None, "പമ്പ", 0.0381, -0.66, False),
        ("Q2", ONE_LINE, "പമ്പ", 0.0189, -0.6, False),
        ("Q1", ONE_LINE, "പമ്പ", 0.3369, 0.7, True),
    ],
)
def test_the_ratios_of_the_kept_calibration(lab, label, region, writer, score, log10_lr, bounded):
    made = lab.compare(exhibit(lab, label), writers=[writer], region=region)
    (found,) = made.questioned[0].comparisons
    assert made.calibration.id == "d9d104cbd3cd2af8"
    assert found.score == pytest.approx(score, abs=1e-3)
    assert found.log10_lr == pytest.approx(log10_lr, abs=0.011)
    assert found.bounded == bounded
