import csv
import io
import json

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import binomtest
from sklearn import metrics as reference
from sklearn.metrics.pairwise import additive_chi2_kernel

from recognition import metrics
from recognition.curves import chain_code
from recognition.distances import pairwise
from recognition.kohonen import KohonenMap
from recognition.support.tables import write_table


@pytest.mark.parametrize("width", [1, 7, 3000])
def test_distances_equal_the_libraries(width):
    random = np.random.default_rng(width)
    first, second = random.random((31, width)), random.random((53, width))
    for ours, theirs in [("euclidean",) * 2, ("manhattan", "cityblock"), ("cosine",) * 2]:
        assert pairwise(first, second, ours) == pytest.approx(
            cdist(first, second, theirs), abs=1e-7
        )
    first[:, 0] = second[:5, 0] = 0
    assert np.allclose(pairwise(first, second, "chi-square"), -additive_chi2_kernel(first, second))


def test_chain_code_of_a_square_walked_clockwise():
    square = np.array([[0, 0], [1, 0], [1, 0], [1, 1], [0, 1]])
    assert chain_code(np.vstack([square, square[:1]])).tolist() == [0, 6, 4, 2]
    assert chain_code(np.array([[0, 0], [5, -5]])).tolist() == [1]
    assert chain_code(np.array([[3, 3]])).tolist() == []


def test_a_kohonen_map_unfolds_in_order():
    samples = np.random.default_rng(0).random((3000, 2))
    line = KohonenMap.fit(samples[:, :1], 1, 10).cells.ravel()
    assert abs(np.sign(np.diff(line)).sum()) == 9
    sheet = KohonenMap.fit(samples, 6, 6)
    assert np.linalg.norm(np.diff(sheet.weights, axis=0), axis=2).max() < 0.25
    assert sheet.histogram(samples) == pytest.approx(1 / 36, abs=0.015)
    assert np.array_equal(sheet.nearest(samples), cdist(samples, sheet.cells).argmin(axis=1))


def test_ties_and_nan_never_count_as_hits():
    scores = np.array([[3, 2, 1], [1, 1, 1], [1, 3, 2], [np.nan, 0, 0]])
    ranks = metrics.true_ranks(scores, np.array([0, 0, 2, 0]))
    assert ranks.tolist() == [1, 3, 2, 3]
    assert [metrics.top_k(ranks, k) for k in (1, 2, 3)] == [0.25, 0.5, 1]


def test_decision_rates_equal_scikit_learns():
    random = np.random.default_rng(0)
    truth, answers = random.integers(4, size=(2, 200))
    rates = metrics.decision_rates(metrics.confusion_matrix(truth, answers, range(4)))
    expected = reference.precision_recall_fscore_support(truth, answers, average="macro")[:3]
    assert (rates.precision, rates.sensitivity, rates.f_measure) == pytest.approx(expected)
    assert metrics.decision_rates(np.array([[3, 1], [2, 2]])).specificity == (0.5 + 0.75) / 2


@pytest.mark.parametrize("hits", [0, 7, 20])
def test_intervals_are_wilsons(hits):
    expected = binomtest(hits, 20).proportion_ci(method="wilson")
    assert metrics.rate_interval(np.arange(20) < hits) == pytest.approx(tuple(expected), abs=1e-6)


def test_repeating_a_writers_pages_does_not_narrow_the_interval():
    hits = np.arange(20) < 15
    repeated = metrics.rate_interval(np.repeat(hits, 5), np.repeat(np.arange(20), 5))
    assert repeated == pytest.approx(metrics.rate_interval(hits))


def test_tables_keep_text_as_text_and_numbers_as_numbers(tmp_path):
    rows = [{"writer": "=cmd()", "score": np.float32(-0.5)}, {"writer": "അനു", "score": np.nan}]
    as_csv, as_json = write_table(tmp_path, "table", rows)
    assert list(csv.reader(io.StringIO(as_csv.read_text("utf-8-sig")))) == [
        ["writer", "score"],
        ["'=cmd()", "-0.5"],
        ["അനു", ""],
    ]
    assert json.loads(as_json.read_bytes()) == [
        {"writer": "=cmd()", "score": -0.5},
        {"writer": "അനു", "score": None},
    ]
