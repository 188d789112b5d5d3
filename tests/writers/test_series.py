import numpy as np
import pytest

from forensic.evidence.series import likeness_order, writer_groups


def evidence(size, links, usual=-2.0):
    """Log10 ratios, and rarities that agree with them."""
    ratios = np.full((size, size), usual)
    for (a, b), value in links.items():
        ratios[a, b] = ratios[b, a] = value
    np.fill_diagonal(ratios, np.nan)
    return ratios, np.minimum(10 ** -(ratios + 1), 1)


def test_the_largest_group_comes_first():
    links = {(0, 5): 2, (1, 2): 2, (2, 4): 2, (1, 4): 1}
    assert writer_groups(*evidence(6, links)).tolist() == [2, 1, 1, 3, 1, 2]


def test_one_page_like_two_others_does_not_chain_them():
    assert writer_groups(*evidence(3, {(0, 1): 2, (1, 2): 1.5})).tolist() == [1, 1, 2]


def test_a_likeness_that_chance_explains_in_a_long_series_joins_nothing():
    assert len(set(writer_groups(*evidence(3, {(0, 1): 1.5})))) == 2
    assert len(set(writer_groups(*evidence(60, {(0, 1): 1.5})))) == 60


def test_stated_specimens_stay_together_on_any_support():
    weak = evidence(3, {}, usual=0.1)
    assert writer_groups(*weak, one_writer_stated=True).tolist() == [1, 1, 1]
    assert writer_groups(*weak).tolist() == [1, 2, 3]


def test_a_page_without_ratios_has_no_group():
    links = {(0, 1): np.nan, (0, 2): np.nan, (1, 2): 2}
    assert writer_groups(*evidence(3, links)).tolist() == [0, 1, 1]
    assert writer_groups(*evidence(2, {}, usual=np.nan)).tolist() == [0, 0]
    assert writer_groups(*evidence(0, {})).tolist() == []


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_the_pages_changes_no_group(seed):
    random = np.random.default_rng(seed)
    writers = random.integers(5, size=20)
    noise = random.normal(0, 0.6, (20, 20))
    ratios = np.where(writers[:, None] == writers, 2.0, -2.0) + noise + noise.T
    np.fill_diagonal(ratios, np.nan)
    shuffled = random.permutation(20)
    groups = writer_groups(ratios, 10**-ratios)
    again = writer_groups(*(each[np.ix_(shuffled, shuffled)] for each in (ratios, 10**-ratios)))
    assert np.array_equal(groups[shuffled][:, None] == groups[shuffled], again[:, None] == again)
    order = likeness_order(ratios, groups)
    assert sorted(order) == list(range(20))
    assert groups[order].tolist() == sorted(groups)
