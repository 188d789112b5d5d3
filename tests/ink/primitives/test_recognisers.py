import numpy as np
import pytest

from recognition.ink.primitives.cluster_svm import cluster_of
from recognition.ink.primitives.features import cut_symbol
from recognition.ink.primitives.prediction import (
    Prediction,
    play_back,
    predict_early,
    score_playbacks,
)
from recognition.ink.recognisers import load_recogniser, save_recogniser, train_recogniser
from recognition.ink.recognisers.five_numbers import accumulated_points, five_numbers, plain_points
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings
from recognition.support.errors import UnsuitableError
from training.open_ink import jayasree, smc_hand
from training.primitives import basic_letters

PRIMITIVE = ["primitive-svm", "primitive-automaton"]
METHODS = [*PRIMITIVE, "five-number-mlp", "five-number-knn", "three-layer"]
DOT = Ink((np.array([[3.0, 4.0]]),), ".")


@pytest.fixture
def automaton(writings):
    return train_recogniser(writings(5, 0), "primitive-automaton")


@pytest.mark.parametrize("method", METHODS)
def test_learns_and_answers_the_same_once_saved(method, writings, tmp_path):
    recogniser, test = train_recogniser(writings(3, 0), method), writings(4, 1)
    answers = recogniser.recognize(test, 3)
    right = [a.label == s.label for a, s in zip(answers, test, strict=True)]
    assert np.mean(right) >= (0.7 if "five" in method else 0.9)
    for answer in answers:
        confidences = [candidate.confidence for candidate in answer.candidates]
        assert confidences == sorted(confidences, reverse=True)
        assert len(confidences) <= 3
        assert sum(confidences) <= 1 + 1e-6
    save_recogniser(recogniser, tmp_path / "model")
    assert load_recogniser(tmp_path / "model").recognize(test, 3) == answers


@pytest.mark.parametrize("method", METHODS)
def test_trains_on_two_flat_strokes_and_survives_any_ink(method):
    lines = [Ink((np.array([(0, 0), end], float),), str(end)) for end in ((9, 0), (0, 9))]
    recogniser = train_recogniser([*lines, Ink(DOT.strokes, lines[0].label)], method)
    assert [answer.label for answer in recogniser.recognize(lines)] == ["(9, 0)", "(0, 9)"]
    assert recogniser.recognize([]) == []
    random = np.random.default_rng(0)
    odd = [
        Ink(tuple(scale * random.integers(0, 3, (n, 2)) for n in random.integers(1, 9, strokes)))
        for scale in (1e-200, 1.0, 1e90)
        for strokes in (1, 1, 1, 2, 3, 60)
    ]
    for answer in recogniser.recognize([DOT, *odd]):
        assert answer.rejection or answer.label in recogniser.labels
        assert all(0 <= candidate.confidence <= 1 for candidate in answer.candidates)


@pytest.mark.parametrize("method", PRIMITIVE)
def test_says_what_it_cannot_take(method, letters):
    with pytest.raises(UnsuitableError, match=r"No sample of '\.'.*dot"):
        train_recogniser([DOT, letters["റ"]], method)
    recogniser = train_recogniser([letters["റ"], letters["ധ"]], method)
    zigzag = Ink((np.array([(n, n % 2 * 9) for n in range(13)], float),))
    dot, stranger = recogniser.recognize([DOT, zigzag])
    assert "dot" in dot.rejection
    assert "known symbol" in stranger.rejection


def test_letters_are_routed_to_their_published_clusters(letters):
    routed = {label: cluster_of(cut_symbol(ink)) for label, ink in letters.items()}
    assert routed == {"റ": "A", "ഗ": "B", "ന": "C-up", "പ": "C-up", "ധ": "C-down", "ഹ": "D-down"}


def test_printed_features_part_the_members_of_a_cluster(letters, writings):
    svm = train_recogniser(
        writings(3, 0), "primitive-svm", InkSettings(primitive_features="printed")
    )
    assert svm.printed
    assert [answer.label for answer in svm.recognize([letters["ന"], letters["പ"]])] == ["ന", "പ"]


def test_automaton_spells_the_published_strings(automaton, letters):
    spelled = [answer.details["primitives"] for answer in automaton.recognize([*letters.values()])]
    assert spelled == ["ab", "abab", "hnog", "hrb", "abcf", "abcab"]


@pytest.mark.parametrize("method", PRIMITIVE)
def test_one_native_hand_reads_another(method, data):
    recogniser = train_recogniser(basic_letters(smc_hand()), method)
    test = [ink for ink in jayasree() if ink.label in recogniser.labels]
    right = [a.label == s.label for a, s in zip(recogniser.recognize(test), test, strict=True)]
    assert np.mean(right) > 0.65


def test_five_numbers_of_a_ribbon():
    ribbon = Ink((np.array([(0, 1), (30, 10), (40, 5), (30, 0), (0, 9)], float),))
    assert five_numbers(ribbon, InkSettings())[1:] == (4.0, 3, 4, 1)
    square = np.array([(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)], float)
    assert [accumulated_points(square, degrees) for degrees in (45, 135)] == [5, 3]
    assert [plain_points(square, degrees) for degrees in (90, 135)] == [5, 2]


@pytest.mark.parametrize("live", [False, True])
def test_a_unique_opening_is_decided_early_and_a_prefix_at_pen_up(live, automaton, letters):
    unique, prefix = (play_back(letters[label], automaton, live) for label in "ധറ")
    assert (unique.answer, prefix.answer, prefix.saving) == ("ധ", "റ", 0)
    assert 0.1 < unique.saving < 0.8
    score = score_playbacks([("ധ", unique), ("റ", prefix), ("ഗ", unique), ("റ", prefix)])
    assert (score.accuracy, score.decided_early, score.early_accuracy) == (0.75, 0.5, 0.5)
    assert score.saving == pytest.approx(unique.saving / 4)


def test_saving_follows_the_clock_when_there_is_one(automaton, letters):
    path = letters["ധ"].strokes[0]
    slow_end = np.column_stack([path, np.linspace(0, 1, len(path)) ** 6])
    timed, plain = (play_back(Ink((stroke,)), automaton, True) for stroke in (slow_end, path))
    assert (timed.timed, plain.timed) == (True, False)
    assert timed.saving > plain.saving + 0.2


def test_live_prediction_does_not_see_ink_to_come(automaton, letters):
    path = letters["ന"].strokes[0]
    first, second = (
        play_back(Ink((np.vstack([path, path[-1] + end]),)), automaton, True).steps[:2]
        for end in ((0, 150), (150, 0))
    )
    assert [step for _, step in first] == [step for _, step in second]


def test_shipped_model_predicts_an_unfinished_letter(letters):
    prediction = predict_early(Ink((letters["ധ"].strokes[0][:55],)))
    assert (prediction.candidates[0].label, prediction.primitives) == ("ധ", "hno")
    assert predict_early(Ink(())) == predict_early(DOT) == Prediction()
    arch = predict_early(Ink((letters["ന"].strokes[0][:27],)))
    assert arch.decided is None
    assert len(arch.candidates) == 5
