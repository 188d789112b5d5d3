from itertools import combinations

import numpy as np
import pytest

from recognition.ink.evaluation import evaluate, own_writer_splits
from recognition.ink.formats import read_ink
from recognition.ink.layers import (
    coarsen,
    encode,
    observe,
    refine,
    scale_to_box,
    stroke_distance,
    superimposed_distance,
    thin,
    variants_of,
    within_margin,
)
from recognition.ink.recognisers import train_recogniser
from recognition.ink.sample import Ink


def runs(text):
    return tuple(tuple(map(int, pair.split(":"))) for pair in text.split())


def ink(label, *strokes):
    return Ink(tuple(np.array(stroke, float) for stroke in strokes), label)


def test_worked_scaling():
    points = np.array([(220, -172), (214, -172), (206, -173), (379, -288)], float)
    assert np.trunc(scale_to_box([points])[0])[:3].tolist() == [[50, -88], [49, -88], [47, -89]]


def test_thinning_keeps_points_five_units_apart():
    points = np.array([(0, 0), (0, 0), (4, 2), (3, 4), (3, 8), (3, 9)])
    assert thin(points).tolist() == [[0, 0], [3, 4], [3, 9]]


def test_worked_u_shape():
    x = [102] * 3 + [101] * 5 + [102, 105, 109, 114, 120, 125, 130, 134, 136, 138, 140, 140]
    down = "51 56 61 67 74 81 87 93 99 104 108 110 111 110 106 102 97 91 85 79 73 67 62 57"
    points = np.column_stack([x + [141] * 4, [-int(y) for y in down.split()]])
    assert encode([points]).detailed == ((runs("1:0 4:8 2:10 4:5"), runs("1:0 3:11 4:2 2:10")),)


def test_worked_three_strokes():
    seen = observe(ink("", [(0, 0), (9, 0)], [(4, 0), (4, 9)], [(0, 9), (9, 9)]).strokes).detailed
    x, y = ("5".join("".join(str(c) for c, _ in s[axis]) for s in seen) for axis in (0, 1))
    assert (x, y) == ("12514512", "14513514")


def test_worked_refinement():
    detailed = refine(runs("1:0 3:5 4:1 2:6 4:1 2:4 4:1 3:3 4:16 3:1"))
    assert detailed == runs("1:0 3:5 2:10 3:3 4:16")
    assert coarsen(runs("1:0 2:3 4:5 2:4")) == runs("1:0 2:7")


def test_worked_training():
    samples = ["1:0 3:11 2:10 3:9 2:11", "1:0 3:10 2:10 3:11 2:11", "1:0 3:11 2:11 3:10 2:11"]
    variants = variants_of(map(runs, [*samples, "1:0 2:4"]))
    assert variants == (runs("1:0 3:10 2:10 3:10 2:11"), runs("1:0 2:4"))


def test_stroke_distance_is_the_best_of_all_paddings():
    assert stroke_distance(runs("1:0 2:8"), runs("1:0 2:7 3:2")) == 3
    random = np.random.default_rng(0)
    for _ in range(200):
        sizes = sorted(random.integers(1, 7, 2))
        short, long = (tuple(map(tuple, random.integers(2, (5, 12), (n, 2)))) for n in sizes)
        costs = []
        for places in combinations(range(len(long)), len(short)):
            padded = dict(zip(places, short, strict=True))
            pairs = [(padded.get(place, (0, 0)), run) for place, run in enumerate(long)]
            costs.append(sum(abs(m - n) if a == b else m + n for (a, m), (b, n) in pairs))
        assert stroke_distance(long, short) == min(costs)


def test_worked_margins():
    assert within_margin(dict(zip("abcde", (7, 16, 18, 19, 19), strict=True))) == ["a"]
    assert within_margin(dict(zip("abcde", (7, 8, 14, 19, 20), strict=True))) == ["a", "b"]
    assert within_margin(dict.fromkeys("abcdefg", 0)) == list("abcde")


def test_superimposing_ignores_place_but_not_shape():
    down, across = np.linspace((0, 0), (0, 8), 3), np.linspace((0, 0), (8, 0), 3)
    assert superimposed_distance([down + 30], [down]) == 0
    assert superimposed_distance([across], [down]) == pytest.approx(16 / 3)


def test_each_layer_decides_what_only_it_can_see():
    stem = [(5, 0), (5, 10)]
    samples = [
        ink("arch", [(0, 10), (5, 0), (10, 10)]),
        ink("right then down", [(0, 0), (10, 0), (10, 10)]),
        ink("down then right", [(0, 0), (0, 10), (10, 10)]),
        ink("ተ", stem, [(0, 4), (10, 4)]),
        ink("ፐ", stem, [(0, 0), (10, 0)]),
    ]
    recogniser = train_recogniser(samples, "three-layer")
    answers = recogniser.recognize(samples)
    assert [answer.label for answer in answers] == [sample.label for sample in samples]
    assert [answer.details["layer"] for answer in answers] == [1, 2, 2, 3, 3]
    (refused,) = recogniser.recognize([ink("", stem, stem, stem)])
    assert refused.label is None
    assert "far from" in recogniser.recognize([ink("", stem[::-1], [(9, 9), (0, 9)])])[0].rejection
    assert "number of strokes (3)" in refused.rejection


def test_three_samples_a_shape_reach_95_percent_on_gestures(data):
    splits = own_writer_splits(read_ink(data / "ink" / "gestures.jsonl.gz"), 3)
    thinned = [(training, test[::4]) for training, test in splits]
    assert evaluate(thinned, lambda known: train_recogniser(known, "three-layer")).top() >= 0.95
