from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from forensic.methods import get_method
from forensic.methods.classifying import fit_classifier
from forensic.methods.protocol import Known
from forensic.page import Entry
from recognition.classifiers import CLASSIFIERS
from recognition.support.errors import UnsuitableError, UsageError

ADAPTED = ("grapheme", "character", "wd-lbp", "sift")


@pytest.fixture(scope="module")
def entry(hand):
    return cache(lambda name, writer, seed: get_method(name).describe(hand(writer, seed)))


@pytest.mark.parametrize("classifier", CLASSIFIERS)
@pytest.mark.parametrize("name", ["auto", *ADAPTED])
@pytest.mark.parametrize("writers", [1, 2, 3])
def test_one_short_page_a_writer_is_enough(entry, name, classifier, writers):
    known = Known.of([entry(name, writer, 0) for writer in range(writers)], "abc"[:writers])
    scorer = get_method(name, classifier).fit(known)
    questioned = [entry(name, writer, 1) for writer in range(writers)]
    scores = scorer.scores(questioned)
    assert np.isfinite(scores).all()
    assert scores.argmax(axis=1).tolist() == list(range(writers))
    assert scorer.scores(questioned[-1:])[0] == pytest.approx(scores[-1], abs=1e-4)


@pytest.mark.parametrize("name", ADAPTED)
def test_an_entry_is_named_distributions_for_the_page_and_its_zones(entry, name):
    method, found = get_method(name), entry(name, 0, 0)
    assert len(set(method.columns)) == len(found.vector) == found.zones.shape[1]
    assert len(found.zones) >= 4
    starts = np.cumsum([0, *method.features.values()])[:-1]
    assert np.add.reduceat(found.vector, starts) == pytest.approx(1, abs=1e-4)


def test_the_model_id_follows_the_entry_and_not_the_decision():
    method = get_method("wd-lbp")
    assert replace(get_method("wd-lbp", "knn"), distance="euclidean").model_id == method.model_id
    assert replace(method, wavelet="haar").model_id != method.model_id


@pytest.mark.parametrize("name", ADAPTED)
def test_no_ink_is_unsuitable_and_one_stroke_can_be_ranked(drawn, entry, name):
    method = get_method(name)
    with pytest.raises(UnsuitableError, match="too little writing"):
        method.describe(drawn(lambda sheet: None))
    stroke = method.describe(drawn(lambda sheet: cv2.line(sheet, (50, 50), (70, 70), 1, 3)))
    scores = method.fit(Known.of([stroke, entry(name, 0, 0)], "ab")).scores([stroke])
    assert scores.argmax() == 0


@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_what_varies_within_a_page_is_discounted(classifier):
    random = np.random.default_rng(0)
    hands, text = random.normal(size=(40, 30)), random.normal(size=(3, 30))

    def page(writer):
        rows = hands[writer] + 3 * random.normal(size=(7, 3)) @ text
        rows += 0.2 * random.normal(size=rows.shape)
        return Entry(rows[0], rows[1:], 1.0)

    known = Known.of([page(writer) for writer in range(40)], [f"{n:02}" for n in range(40)])
    questioned = [page(writer) for writer in range(40)]
    plain = [np.linalg.norm(known.vectors - each.vector, axis=1).argmin() for each in questioned]
    fitted = fit_classifier(known, classifier).scores(questioned).argmax(axis=1)
    assert np.mean(plain == np.arange(40)) < 0.5 < 0.9 < np.mean(fitted == np.arange(40))


@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_writers_with_the_very_same_entry_tie(classifier):
    same = Entry(np.ones(5), np.ones((2, 5)), 1.0)
    first, second = fit_classifier(Known.of([same, same], "ab"), classifier).scores([same])[0]
    assert first == pytest.approx(second)


def test_an_unknown_classifier_or_too_many_writers_is_a_wrong_call():
    with pytest.raises(UsageError, match="No classifier"):
        get_method("sift", "forest")
    entries = [Entry(np.ones(2), np.ones((0, 2)), 1.0)] * 1501
    with pytest.raises(UsageError, match="at most 1,500 writers"):
        fit_classifier(Known.of(entries, list(map(str, range(1501)))), "adaboost-m2")
