import numpy as np
import pytest
from PIL import Image

from recognition.ink.auto.distortion import distort
from recognition.ink.sample import Ink
from recognition.ink.spotting import (
    Hit,
    SearchedPage,
    SearchScore,
    best_limit,
    deskew,
    score_search,
    skew_angle,
)


@pytest.fixture
def written(letters):
    random = np.random.default_rng(0)

    def write(text):
        strokes = []
        for line, words in enumerate(text.splitlines()):
            left = 0
            for letter in words:
                if letter != " ":
                    strokes += distort(
                        [letters[letter].strokes[0] + (left, 300 * line)], random, 0.3
                    )
                left = strokes[-1][:, 0].max() + (170 if letter == " " else 15)
        return Ink(tuple(strokes), " ".join(text.split()))

    return write


def test_segment_scores_draws_and_goes_on_after_a_bad_file(
    ink_command, ink_file, letters, tmp_path
):
    dot = Ink((np.zeros((1, 2)),), "$x^")
    good = ink_file("good.jsonl", [letters["പ"], Ink(letters["റ"].strokes, "ന"), dot])
    picture = tmp_path / "cuts.png"
    code, records, _ = ink_command("segment", tmp_path / "absent", good, "--out", picture, "--json")
    assert (code, records[0]["status"]) == (3, "error")
    seen = [(record["directions"], record["correct"]) for record in records[1:4]]
    assert seen == [("1021", True), ("10", False), ("", None)]
    assert np.allclose(records[1]["positions"][-2:], [(175, 100), (175, 0)], atol=8)
    assert records[4] == {"summary": {"method": "combined", "samples": 2, "accuracy": 0.5}}
    with Image.open(picture) as image:
        assert (0, 0x9E, 0x73) in {colour for _, colour in image.convert("RGB").getcolors(2**24)}
    assert "↑↓→↑" in ink_command("segment", good)[1]


def test_wrong_calls_are_refused(ink_command, ink_file, letters):
    file = ink_file("ink.jsonl", letters.values())
    for call, cause in (
        (("segment", file, "--method", "best"), "combined, rdp"),
        (("segment", file, "--out", file), "PNG"),
        (("predict", file, "--live", "--unfinished"), "not both"),
        (("spot", file, "--keywords", file, "--limit", "nan"), "0 or more"),
    ):
        code, _, message = ink_command(*call)
        assert (code, cause in message) == (2, True)


def test_predict_with_own_and_shipped_models(ink_command, ink_file, letters, writings, tmp_path):
    known, model = ink_file("known.jsonl", writings(5, 0)), tmp_path / "own.model"
    test = ink_file("test.jsonl", [letters["ധ"], letters["റ"], Ink(letters["റ"].strokes, "arch")])
    ink_command("train", known, "--method", "primitive-automaton", "--out", model)
    code, records, message = ink_command("predict", test, "--model", model, "--live", "--json")
    assert (code, [record["answer"] for record in records[:3]]) == (0, ["ധ", "റ", "റ"])
    assert records[3]["summary"]["saving"] == pytest.approx(records[0]["saving"] / 2, abs=1e-4)
    assert "Not scored: 1 sample" in message
    assert "ധ, saving" in ink_command("predict", test, "--model", model)[1]
    begun = ink_file("begun.jsonl", [Ink((letters["ധ"].strokes[0][:55],))])
    assert ink_command("predict", begun, "--unfinished", "--json")[1][0]["primitives"] == "hno"

    ink_command("train", known, "--method", "three-layer", "--out", model)
    for command, status, cause in (("predict", 3, "primitive-automaton"), ("orders", 2, "base")):
        code, _, message = ink_command(command, test, "--model", model)
        assert (code, cause in message) == (status, True)


def test_two_step_entry(ink_command, ink_file, letters, tmp_path):
    arch, model = letters["റ"].strokes[0], tmp_path / "own.model"
    shapes = [Ink((arch * (1, -1),), "ሀ"), letters["ന"], Ink((arch,), "በ")]
    file = ink_file("known.jsonl", shapes)
    ink_command("train", file, "--method", "three-layer", "--out", model)
    answer = ink_command("recognize", file, "--model", model, "--json")[1][0]
    assert answer["details"]["layer"] == 1
    assert (
        "1 ሀ   2 ሁ   3 ሂ   4 ሃ   5 ሄ   6 ህ   7 ሆ"
        in ink_command("orders", file, "--model", model)[1]
    )
    picks = ["--order=2", "--order=1", "--order=7"]
    code, records, message = ink_command("orders", file, "--model", model, *picks, "--json")
    assert (code, {r["sample"]: r.get("letter") for r in records}) == (3, {1: "ሁ", 2: None, 3: "ቦ"})
    assert "no base letter" in message
    assert ink_command("orders", file, "--model", model, *picks[:2])[0] == 2


def test_spot_finds_keywords_on_a_skewed_page(ink_command, ink_file, written, tmp_path):
    ink_file("keywords/a.jsonl", [written(word) for word in ["പനഗ", "ധറഹ"] * 3])
    page = written("പനഗ ഗഗധ ധറഹ നറപ\nഹപന നധറ പനഗ റഹഗ")
    tilted = Ink(tuple(stroke @ [[1, 0.07], [-0.07, 1]] for stroke in page.strokes), page.label)
    call = ["spot", ink_file("page.jsonl", [tilted]), "--keywords", tmp_path / "keywords"]
    code, (found, total), _ = ink_command(*call, "--json")
    assert (code, found["words"]) == (0, 8)
    assert [(h["word"], h["keyword"]) for h in found["hits"]] == [
        (1, "പനഗ"),
        (3, "ധറഹ"),
        (7, "പനഗ"),
    ]
    assert found["hits"][0]["box"][:2] == np.concatenate(tilted.strokes[:3]).min(axis=0).tolist()
    assert total == {"summary": {"precision": 1, "recall": 1, "f1": 1}}
    assert "precision none, recall 0.0%" in ink_command(*call, "--limit", 0)[1]


def test_spot_needs_labelled_keywords(ink_command, ink_file, letters):
    file = ink_file("bare.jsonl", [Ink(letters["റ"].strokes), Ink((np.zeros((1, 2)),))])
    code, _, message = ink_command("spot", file, "--keywords", file)
    assert (code, "has no label" in message) == (3, True)
    dots = ink_file("dots.jsonl", [Ink((np.zeros((1, 2)),), ".")])
    code, records, message = ink_command("spot", file, "--keywords", dots, "--json")
    assert (code, [len(record["hits"]) for record in records]) == (0, [0, 1])
    assert "limits are a guess" in message


def test_deskew_levels_the_line_between_the_halves():
    line = np.linspace((0, 0), (10, 2), 20)
    assert skew_angle(line) == pytest.approx(np.arctan(0.2))
    assert np.ptp(deskew([line])[0][:, 1]) < 1e-9


def test_limit_gives_up_an_outlier_that_would_cost_precision():
    same = np.array([0.1, 0.11, 0.12, 0.5])
    assert 0.12 < best_limit(same, np.array([0.14, 0.3, 0.4]), 0.11) < 0.14
    assert best_limit(same, np.array([0.9]), 0.11) > 0.5


def test_scores_are_means_over_keywords():
    hits = tuple(
        Hit(word, 0, 0, place, (0, 0, 1, 1)) for place, word in ((1, "a"), (2, "a"), (3, "ൻ"))
    )
    page = SearchedPage(4, hits, "a, c ന്\u200d ൻ")
    assert score_search([page], ["a", "ൻ", "z"]) == SearchScore(0.75, 0.75)
    assert score_search([SearchedPage(4, hits, None)], ["a"]) is None
    assert SearchScore(0.9, 0.6931).f1 == pytest.approx(0.7831, abs=1e-4)
