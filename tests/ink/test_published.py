from dataclasses import replace

import numpy as np
import pytest

from recognition.candidates import Candidate, Recognition
from recognition.ink.evaluation import (
    labelled_answers,
    mixed_folds,
    own_writer_splits,
    writer_folds,
)
from recognition.ink.recognisers import load_recogniser, save_recogniser, train_recogniser
from recognition.ink.recognisers.published import confused_classes, select_prototypes
from recognition.ink.settings import InkSettings
from recognition.modelfile import ModelFile
from recognition.support.errors import ModelError

SMALL = InkSettings(map_nodes=30, map_iterations=10)


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("direction-knn", {}),
        ("direction-knn", {"prototype_selection": "clustering", "prototypes_per_class": 2}),
        ("direction-dtw", {"prototype_selection": "accumulative"}),
        ("direction-svm", {"kernel": "rbf"}),
        ("direction-svm", {"kernel": "polynomial"}),
        ("direction-svm", {"kernel": "sigmoid"}),
        ("direction-kohonen", {}),
        ("context-kohonen", {}),
    ],
)
def test_a_method_learns_and_answers_the_same_from_its_file(shapes, tmp_path, method, changes):
    model = train_recogniser(shapes(6), method, replace(SMALL, **changes))
    fresh = shapes(3, seed=1)
    answers = model.recognize(fresh)
    assert [answer.label for answer in answers] == [sample.label for sample in fresh]
    assert sum(c.confidence for c in answers[0].candidates) == pytest.approx(1)
    save_recogniser(model, tmp_path / "m")
    assert load_recogniser(tmp_path / "m").recognize(fresh) == answers


def points(*values):
    return np.array(values, float)[:, None, None]


@pytest.mark.parametrize("distance", ["dtw", "euclidean"])
def test_clustering_keeps_the_middle_of_each_style(distance):
    settings = InkSettings(
        prototype_selection="clustering", prototypes_per_class=2, prototype_distance=distance
    )
    kept = select_prototypes(points(0, 1, 2, 20, 21, 22, 50), np.array([0] * 6 + [1]), settings)
    assert kept.tolist() == [1, 4, 6]


def test_accumulation_keeps_only_what_it_would_get_wrong():
    settings = InkSettings(prototype_selection="accumulative")
    kept = select_prototypes(points(0, 1, 10, 11, 8, 2), np.array([0, 0, 1, 1, 0, 0]), settings)
    assert kept.tolist() == [0, 2, 4]


def test_the_confused_pair_is_found():
    classes = np.array([0, 0, 1, 2, 1, 2])
    settings = InkSettings(reinforced_pairs=1)
    assert confused_classes(points(0, 1, 10, 11, 13, 14), classes, settings) == {1, 2}


def test_only_the_confused_pair_gets_more_samples(shapes):
    samples = shapes(3)
    samples += [replace(ink, label="other ring") for ink in samples if ink.label == "ring"]
    model = train_recogniser(samples, "direction-knn", InkSettings(reinforced_pairs=1))
    counts = dict(zip(model.labels, np.bincount(model.state()[1]["classes"]), strict=True))
    assert counts == {"ring": 9, "other ring": 9, "wave": 3, "vee": 3, "cross": 3}


@pytest.mark.parametrize("settings", [{"method": "future"}, {"method": "auto", "state": {}}])
def test_a_model_that_cannot_be_used_is_named(tmp_path, settings):
    ModelFile("ink", "", settings, {}).save(tmp_path / "odd")
    with pytest.raises(ModelError, match="odd"):
        load_recogniser(tmp_path / "odd")


def test_folds_test_every_sample_once_and_keep_writers_apart(shapes):
    samples = shapes(7, repeats=2)
    for splits in (writer_folds(samples), mixed_folds(samples)):
        assert sorted(id(ink) for _, test in splits for ink in test) == sorted(map(id, samples))
        assert all(set(known).isdisjoint(test) for known, test in splits)
    for known, test in writer_folds(samples):
        assert {ink.writer for ink in known}.isdisjoint(ink.writer for ink in test)
    assert [tuple(map(len, split)) for split in own_writer_splits(shapes(2, 3), 1)] == [(4, 8)] * 2


def test_rates_and_confusions(shapes):
    def answer(*labels, rejection=None):
        return Recognition(tuple(Candidate(label, 0.5) for label in labels), rejection)

    answers = [answer("ring"), answer("vee", "wave"), answer("vee"), answer(rejection="no")]
    found = labelled_answers(shapes(1), answers)
    assert (found.top(1), found.top(5), found.rejected) == (0.5, 0.75, 0.25)
    assert found.confused_pairs() == [("cross", "(none)", 1), ("wave", "vee", 1)]
