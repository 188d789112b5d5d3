import numpy as np
import pytest

from forensic.evidence import verbal
from forensic.evidence.performance import performance


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("seed", range(4))
def test_cllr_and_its_minimum_agree_with_lir(seed):
    from lir import metrics

    random = np.random.default_rng(seed)
    same = random.normal(1, 1, 60).clip(-1.5, 1.5).round(1)
    different = random.normal(-1.2, 0.9, 400).clip(-1.5, 1.5).round(1)
    labels = np.repeat([1, 0], [len(same), len(different)])
    theirs = metrics.LLRData(features=np.concatenate([same, different]), labels=labels)
    ours = performance(same, different)
    assert ours.cllr == pytest.approx(metrics.cllr(theirs), abs=1e-4)
    assert ours.cllr_min == pytest.approx(metrics.cllr_min(theirs), abs=1e-4)


def test_known_answers():
    silent = performance(np.zeros(5), np.zeros(9))
    assert (silent.cllr, silent.cllr_min, silent.eer) == (1, 1, 0.5)
    perfect = performance(np.ones(5), -np.ones(9))
    assert perfect.cllr == pytest.approx(np.log2(1.1), abs=1e-4)
    assert (perfect.cllr_min, perfect.eer) == (0, 0)
    mixed = performance(np.array([-1.0, 1, 1, 1]), np.array([-2.0, -2, -2, 0.5]))
    assert (mixed.misleading_same, mixed.misleading_different, mixed.eer) == (0.25, 0.25, 0.25)


@pytest.mark.parametrize(
    ("ratio", "band"),
    [
        (3, "weak"),
        (10, "weak"),
        (11, "moderate"),
        (500, "moderately strong"),
        (5e3, "strong"),
        (1e5, "very strong"),
    ],
)
def test_bands_and_their_reciprocals(ratio, band):
    start = f"The findings give {band} support to the proposition that"
    assert verbal(np.log10(ratio)).startswith(f"{start} the known writer")
    assert verbal(-np.log10(ratio)).startswith(f"{start} someone else")


def test_a_ratio_near_one_supports_neither():
    assert "neither" in verbal(0.2)
    assert "neither" in verbal(-0.2)
