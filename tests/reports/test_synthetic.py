import numpy as np

from forensic.cleaning import prepare
from forensic.methods import get_method
from forensic.methods.protocol import Known
from forensic.page import Page
from forensic.synthetic import synthetic_page


def test_a_page_depends_on_writer_and_seed_alone():
    page = synthetic_page(1, 2, lines=2)
    assert page.dtype == np.uint8
    assert np.array_equal(page, synthetic_page(1, 2, lines=2))
    assert not np.array_equal(page, synthetic_page(1, 3, lines=2))


def test_it_has_the_lines_asked_for():
    for lines in (0, 1, 4):
        crowded = (synthetic_page(0, lines=lines) < 128).mean(axis=1) > 0.02
        assert (np.diff(np.convolve(crowded, np.ones(15)) > 0, prepend=0) == 1).sum() == lines


def test_a_writer_keeps_their_hand_across_texts():
    method = get_method()
    known, asked = (
        [method.describe(prepare(Page(synthetic_page(writer, seed)))) for writer in range(5)]
        for seed in (0, 1)
    )
    scores = method.fit(Known.of(known, list("abcde"))).scores(asked)
    assert scores.argmax(axis=1).tolist() == [0, 1, 2, 3, 4]
