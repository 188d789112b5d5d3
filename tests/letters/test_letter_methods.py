from dataclasses import replace

import cv2
import numpy as np
import pytest

from recognition.letters import LetterModel, LetterSettings
from recognition.letters.auto import Network, new_network
from recognition.letters.division_points import (
    division_points,
    line_density,
    scale_by_line_density,
    scale_linearly,
)
from recognition.letters.published import Elm, dag_winners
from recognition.letters.reader import METHODS
from recognition.modelfile import ModelFile
from recognition.support.errors import InputError, ModelError, UnsuitableError, UsageError


def test_line_density_of_a_row():
    row = np.array([[0, 0, 1, 0, 0, 0, 1, 0]], bool)
    assert np.allclose(1 / line_density(row), [[10, 10, 16, 3, 3, 3, 16, 9]])


def test_ldpi_spaces_crowded_strokes_evenly():
    bars = np.zeros((30, 61), bool)
    bars[:, [0, 4, 8, 60]] = True

    def places(square):
        return np.flatnonzero(np.diff(square[32].astype(int), prepend=0) == 1)

    assert np.abs(places(scale_by_line_density(bars)) - [0, 21, 42, 63]).max() <= 1
    assert np.abs(places(scale_linearly(bars)) - [0, 4, 8, 63]).max() <= 1


def test_scaling_opens_no_holes_and_breaks_no_stroke():
    rng = np.random.default_rng(0)
    for height, width in [(1, 1), (1, 9), (9, 1), *rng.integers(2, 150, (25, 2))]:
        assert scale_by_line_density(np.ones((height, width), bool)).all()
        scribble = np.zeros((height, width), np.uint8)
        cv2.polylines(scribble, [rng.integers(0, (width, height), (6, 2), np.int32)], False, 1)
        square = scale_by_line_density(scribble.astype(bool))
        assert cv2.connectedComponents(square.view(np.uint8))[0] == 2


def test_division_points_of_known_pictures():
    full = np.ones((8, 8), bool)
    assert (division_points(full, 1) * 8).tolist() == [[2, 2], [6, 2], [2, 6], [6, 6]]
    assert (division_points(~full, 0) * 8).tolist() == [[4, 4]]
    two_dots = ~full
    two_dots[0, 1] = two_dots[3, 6] = True
    assert (division_points(two_dots, 0) * 8).tolist() == [[4, 2]]
    assert division_points(full).shape == (16, 2)
    assert (division_points(np.ones((1, 1), bool), 0) == 0.5).all()


def test_elm_is_least_squares_and_os_elm_agrees_with_it():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(1330, 8))
    targets = np.eye(4)[features[:, :4].argmax(axis=1)]
    layer = Elm.random(8, 60, rng)
    hidden = 1 / (1 + np.exp(-(features @ layer.weights + layer.biases)))
    expected = hidden @ np.linalg.pinv(hidden) @ targets
    for machine in (layer.fitted(features, targets), layer.fitted_online(features, targets, 100)):
        assert np.allclose(machine.scores(features), expected, atol=1e-4)


def test_the_dag_tests_first_against_last():
    # 2 beats 0 and is then beaten by 1, although 0 beats 1.
    circle = np.array([[[0, 1, -1], [-1, 0, 1], [1, -1, 0]]])
    assert dag_winners(circle).tolist() == [1]
    strengths = np.random.default_rng(0).random((50, 7))
    assert (dag_winners(strengths[:, :, None] - strengths[:, None]) == strengths.argmax(1)).all()


def test_the_networks_gradients_match_finite_differences(monkeypatch):
    monkeypatch.setattr("recognition.letters.auto._DROPOUT", 0.0)
    monkeypatch.setattr("recognition.letters.auto._SMOOTHING", 0.0)
    rng = np.random.default_rng(0)
    weights = {name: array.astype(float) for name, array in new_network(3, rng).weights.items()}
    maps, classes = rng.integers(0, 120, (4, 14, 14, 9), np.uint8), np.array([0, 1, 2, 1])

    def loss(changed):
        scores = Network(weights | changed).scores(maps)
        return np.mean(np.log(np.exp(scores).sum(axis=1)) - scores[np.arange(4), classes])

    for name, gradient in Network(weights).gradients(maps, classes, rng).items():
        step = rng.normal(0, 1e-7, gradient.shape)
        change = loss({name: weights[name] + step}) - loss({name: weights[name] - step})
        assert change / 2 == pytest.approx((gradient * step).sum(), rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_learns_and_saves(method, drawn, tmp_path):
    model = LetterModel.train(*drawn("കടമ", 20), method)
    pictures, labels = drawn("കടമ", 8, seed=1)
    results = model.recognize(pictures)
    assert np.mean([r.label == label for r, label in zip(results, labels, strict=True)]) >= 0.9
    assert all(sum(c.confidence for c in r.candidates) == pytest.approx(1) for r in results)
    model.save(tmp_path / "model")
    loaded = LetterModel.load(tmp_path / "model")
    assert loaded.recognize(pictures) == results and loaded.id == model.id


@pytest.mark.parametrize("method", ["elm", "os-elm", "dagsvm"])
def test_one_sample_a_label_is_enough_to_train(method, drawn):
    pictures, labels = drawn("കട", 1)
    model = LetterModel.train(pictures, labels, method, LetterSettings(1, "linear"))
    assert [result.label for result in model.recognize(pictures)] == labels


def test_what_cannot_be_trained_on_is_refused(drawn):
    pictures, labels = drawn("കട", 2)
    with pytest.raises(InputError, match="two labels"):
        LetterModel.train(pictures[:2], labels[:2])
    with pytest.raises(UnsuitableError, match="Picture 5"):
        LetterModel.train([*pictures, np.zeros((9, 9), np.uint8)], [*labels, "ക"])
    with pytest.raises(UsageError, match="Only an os-elm"):
        LetterModel.train(pictures, labels, "elm").updated(pictures, labels)


def test_a_model_whose_parts_disagree_is_refused(drawn, tmp_path):
    LetterModel.train(*drawn("കട", 3), "elm").save(path := tmp_path / "model")
    file = ModelFile.load(path, "letters")
    for change in ({"labels": list("കടമ")}, {"method": "future"}, {"reader": {}}):
        replace(file, settings=file.settings | change).save(path)
        with pytest.raises(ModelError):
            LetterModel.load(path)
