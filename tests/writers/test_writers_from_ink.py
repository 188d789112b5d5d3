import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from benchmarks import writers_from_ink as trial
from forensic.kinds import KINDS, MIXED_KINDS
from forensic.pen import open_ink
from forensic.synthetic import synthetic_page
from recognition.ink.formats import encode_ink, write_ink
from recognition.ink.sample import Ink
from recognition.support.errors import UnsuitableError

# Slant, and which way the loops turn.
HANDS = {"anil": (0.5, 1), "bindu": (-0.3, 1), "chitra": (0.5, -1)}


def loops(writer, seed):
    """Synthetic ink: a row of looped strokes."""
    rng, (slant, turn) = np.random.default_rng(seed), HANDS[writer]
    strokes = []
    for place in range(12):
        t = np.linspace(0, rng.uniform(8, 14), 60) + rng.uniform(0, 6)
        y = np.cos(t) * rng.uniform(18, 22)
        x = 2 * (t - t[0]) + 10 * turn * np.sin(t) - slant * y + 70 * place
        strokes.append(np.column_stack([x, y]))
    return Ink(tuple(strokes))


@pytest.fixture
def enrolled(run):
    for writer in HANDS:
        for seed, suffix in enumerate(["inkml", "unipen", "jsonl"]):
            write_ink([loops(writer, seed)], f"known/{writer}/{seed}.{suffix}")
    write_ink([loops("chitra", 7)], "q/1.inkml")
    write_ink([loops("chitra", 8)], "q/2.jsonl")
    assert run("enroll", "known", "--jobs", 1).code == 0


def test_ink_is_ranked_alone_together_and_as_one_file(run, enrolled):
    apart = run("identify", "q", "--json", "--jobs", 1).records
    assert [page["candidates"][0]["writer"] for page in apart] == ["chitra"] * 2
    (together,) = run("identify", "q", "--together", "--json").records
    assert run("ink", "convert", "q", "--out", "both.inkml").code == 0
    (one_file,) = run("identify", "both.inkml", "--json").records
    assert together["candidates"] == one_file["candidates"] != apart[0]["candidates"]


def test_an_enrolled_file_in_a_group_is_pointed_out(run, enrolled):
    group = ("q", "known/anil/0.inkml", "--together", "--json")
    (page,) = run("identify", *group).records
    assert any("itself enrolled" in warning for warning in page["warnings"])
    (page,) = run("compare", *group, "--writer", "anil").records
    assert any("itself one of the known" in warning for warning in page["warnings"])


def test_compare_gives_a_score_and_no_ratio(run, enrolled):
    other, own = run(
        "compare", "q/1.inkml", "--writer", "anil", "--writer", "chitra", "--json"
    ).records
    assert other["score"] < own["score"] <= 1
    assert own["log10_lr"] is None and KINDS["ink"].no_ratio in own["warnings"]


def test_calibrating_on_ink_is_refused_with_the_reason(run, enrolled):
    ran = run("calibrate")
    assert ran.code == 2 and "only pen input" in ran.err


def test_enrolling_gives_one_warning_only_a_few_times(run):
    for seed in range(6):
        write_ink([Ink(loops("chitra", seed).strokes[:4])], f"short/{seed}.jsonl")
    ran = run("enroll", "short", "--writer", "chitra", "--jobs", 1)
    assert ran.code == 0 and ran.err.count("less than a line") == 4
    assert "3 more pages" in ran.err


def test_a_scan_is_not_ranked_against_ink(run, enrolled):
    Image.fromarray(synthetic_page(0, 0, 2)).save("scan.png")
    ran = run("identify", "scan.png", "--json")
    assert (ran.code, ran.records[0]["status"]) == (3, "unsuitable")
    assert MIXED_KINDS in ran.records[0]["reason"]
    assert "only pen input" in run("identify", "scan.png", "q", "--together").err


def test_the_report(run, enrolled):
    assert run("identify", "q", "--together", "--report", "out.pdf").code == 0
    pages = pypdfium2.PdfDocument(Path("out.pdf").read_bytes())
    text = " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())
    assert "chitra ranks first for likeness to 1.inkml + 2.jsonl (joined)" in text
    assert hashlib.sha256(Path("q/2.jsonl").read_bytes()).hexdigest() in text


def test_evaluate(run, enrolled):
    for writer in HANDS:
        write_ink([loops(writer, 5), loops(writer, 6)], f"asked/{writer}/group.jsonl")
    (result,) = run("evaluate", "known", "asked", "--json", "--jobs", 1).records
    assert (result["writers"], result["queries"], result["top1"]) == (3, 3, 1)


def test_the_device_hardly_moves_an_entry():
    ink = loops("anil", 0)
    entry, other_hand = trial.describe([ink]), trial.describe([loops("bindu", 0)])
    broken = replace(ink, strokes=tuple(part for s in ink.strokes for part in (s[:30], s[29:])))
    again = [trial.describe([ink], device) for device in trial.DEVICES.values()]
    between_hands = np.linalg.norm(entry.vector - other_hand.vector)
    for one in [*again, trial.describe([broken])]:
        assert np.linalg.norm(entry.vector - one.vector) < between_hands / 3


@pytest.mark.parametrize(
    "strokes",
    [[[[1, 1]]], [[[x, 0]] for x in range(50)], [[[0, y], [90, y]] for y in range(50)]],
    ids=["a dot", "dots", "rules"],
)
def test_ink_without_writing_is_unsuitable(strokes):
    (data,) = encode_ink([Ink(tuple(np.array(stroke, float) for stroke in strokes))])
    with pytest.raises(UnsuitableError, match=r"^pad: there is too little"):
        open_ink(data, "pad")


def test_little_writing_and_mixed_writers_are_warned_of():
    few = [Ink(loops(name, 0).strokes[:2], writer=name) for name in HANDS]
    little, mixed = open_ink(encode_ink(few)[0], "pad")[1].warnings
    assert "less than a line" in little and "3 different writers" in mixed


def test_real_writers_on_another_device(data):
    writers = trial.formulas()
    device = trial.DEVICES["0.7 of the rate, units 7.3 times as fine"]
    hits = trial.hits(trial.enrol(writers), writers, 3, device)
    assert np.mean([hit for own in hits.values() for hit in own]) >= 0.95
