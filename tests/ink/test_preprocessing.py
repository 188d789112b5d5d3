import codecs

import numpy as np
import pytest

from recognition.ink.dtw import dtw_distances
from recognition.ink.preprocessing import (
    dehook,
    normalise_size,
    preprocess,
    smooth_keeping_corners,
)
from recognition.ink.recognisers.published import context_features, direction_features
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings, read_settings
from recognition.support.errors import InputError, UnsuitableError

CORNER = np.array([[0.0, 0], [1, 0], [2, 0], [2, 1], [2, 2]])


def test_smoothing_weights_a_corner_by_its_turn():
    assert smooth_keeping_corners(CORNER, 1, 0)[2] == pytest.approx([5 / 3, 1 / 3])
    assert smooth_keeping_corners(CORNER, 1, 8)[2] == pytest.approx([13 / 7, 1 / 7])
    assert smooth_keeping_corners(CORNER, 2, 8)[[0, -1]] == pytest.approx(CORNER[[0, -1]])


def test_only_sharp_turns_near_an_end_are_hooks():
    hooked = np.array([[5.0, 3], [0, 0], [50, 0], [100, 0], [95, 3]])
    assert dehook(hooked).tolist() == [[0, 0], [50, 0], [100, 0]]
    for kept in ([[0.0, 5], [0, 0], [100, 0]], [[40.0, 9], [0, 0], [100, 0]]):
        assert dehook(np.array(kept)).tolist() == kept


def test_a_dot_is_measured_in_inches():
    strokes = (np.array([[0.0, 0], [0, 100]]), np.array([[50.0, 0], [58, 0]]))
    widths = [
        np.ptp(preprocess(Ink(strokes, points_per_inch=dpi), InkSettings())[1][:, 0])
        for dpi in (100, 1000)
    ]
    assert widths == pytest.approx([0.08, 0])


def test_size_with_and_without_aspect():
    box = [np.array([[10.0, 10], [50, 20]])]
    assert normalise_size(box)[0].tolist() == [[0, 0.375], [1, 0.625]]
    assert normalise_size(box, keep_aspect=False)[0].tolist() == [[0, 0], [1, 1]]


def test_any_ink_gives_the_set_number_of_points_and_features_in_range():
    rng = np.random.default_rng(0)
    for _ in range(60):
        scale = rng.choice([0, 1e-6, 1, 1e6], 2)
        counts = rng.integers(1, 12, rng.choice([1, 2, 5, 40]))
        ink = Ink(tuple(rng.integers(0, 9, (count, 2)) * scale for count in counts))
        strokes = preprocess(ink, InkSettings(points=30, keep_aspect=bool(rng.integers(2))))
        for features, width in ((direction_features(strokes), 9), (context_features(strokes), 11)):
            assert features.shape == (30, width)
            assert np.all(abs(features - 0.5) < 0.5 + 1e-6)


def test_features_of_a_stroke_to_the_right():
    line = [np.column_stack([np.linspace(0, 1, 21), np.full(21, 0.5)])]
    assert direction_features(line)[10] == pytest.approx([0.5, 0.5, 1, 0.75, 0.5, 0.5, 1, 0.5, 1])
    assert context_features(line)[10, 2:] == pytest.approx([0, 0, 0, 1, 1, 1, 0, 0, 0], abs=0.02)


@pytest.mark.parametrize("strokes", [(), (np.zeros((0, 2)),), (np.array([[0, np.nan]]),)])
def test_empty_and_unplaced_ink_is_refused(strokes):
    with pytest.raises(UnsuitableError):
        preprocess(Ink(strokes), InkSettings())


def test_dtw_matches_the_textbook_recurrence():
    rng = np.random.default_rng(1)
    for _ in range(20):
        first, second = (rng.random((rng.integers(1, 15), 3)) for _ in range(2))
        total = np.full((len(first) + 1, len(second) + 1), np.inf)
        total[0, 0] = 0
        for i, j in np.ndindex(len(first), len(second)):
            best = min(total[i, j], total[i + 1, j], total[i, j + 1])
            total[i + 1, j + 1] = best + np.linalg.norm(first[i] - second[j])
        assert dtw_distances([first], [second])[0, 0] == pytest.approx(total[-1, -1])


def test_the_dtw_window_limits_warping():
    early, late = np.eye(10)[1][:, None], np.eye(10)[5][:, None]
    assert [dtw_distances([early], [late], w)[0, 0] for w in (0.3, 0.4, 1)] == [2, 0, 0]


def test_settings_read_the_same_from_a_windows_editor(tmp_path):
    path = tmp_path / "settings.toml"
    path.write_bytes(
        codecs.BOM_UTF16_LE + "points = 32\r\nkernel = 'sigmoid'\r\n".encode("utf-16-le")
    )
    assert read_settings(path) == InkSettings(points=32, kernel="sigmoid")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("pionts = 3", "no setting is called 'pionts'"),
        ("points = 2", "from 4 to 500"),
        ("points = true", "whole number"),
        ("dtw_window = nan", "from 0 to 1"),
        ("keep_aspect = 'no'", "true or false"),
        ("hook_length = 0,13", "line 1"),
    ],
)
def test_bad_settings_name_the_file_and_the_cause(tmp_path, line, said):
    (tmp_path / "s.toml").write_text(line, "utf-8")
    with pytest.raises(InputError, match=rf"s\.toml.*{said}"):
        read_settings(tmp_path / "s.toml")
