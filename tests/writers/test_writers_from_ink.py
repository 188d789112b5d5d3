import hashlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from benchmarks import writers_from_ink as trial
from forensic.kinds import MIXED_KINDS
from forensic.methods.pen_fused import renderings
from forensic.pen.opening import open_ink
from forensic.pen.paths import despike
from forensic.synthetic import synthetic_page
from recognition.ink.formats import encode_ink, read_ink, write_ink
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
        # Unevenly placed, or one row of loops would be a copy of any other.
        strokes.append(np.column_stack([x, y]) + rng.uniform(-1, 1, 2) * (8, 25))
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


def test_compare_without_a_calibration_gives_a_score_and_no_ratio(run, enrolled):
    other, own = run(
        "compare", "q/1.inkml", "--writer", "anil", "--writer", "chitra", "--json"
    ).records
    assert other["score"] < own["score"] <= 1
    assert own["log10_lr"] is None and "calibrat" in own["withheld"]


def test_the_path_method_stays_available_by_name(run, enrolled):
    path, fused = (
        run("identify", "q/1.inkml", "--method", method, "--json").records[0]["candidates"][0]
        for method in ("pen-path", "pen-fused")
    )
    assert path["writer"] == fused["writer"] == "chitra" and path["score"] != fused["score"]


def test_calibrating_on_too_few_pen_writers_is_refused_with_the_reason(run):
    write_ink([loops("anil", 0)], "known/anil/0.jsonl")
    assert run("enroll", "known").code == 0
    assert "at least 10 writers" in run("calibrate").err


def test_a_digitisers_stray_points_are_left_out_and_recorded():
    ink = loops("anil", 0)
    far = (900, -700), (900, -700), (905, -690)
    spiked = [np.insert(s, [20, 40, 40], far, axis=0) for s in ink.strokes]
    spiked[0] = np.vstack([spiked[0], (-800, 600)])
    clean, mended = (open_ink(encode_ink([i])[0], "pad")[1] for i in (ink, Ink(tuple(spiked))))
    assert np.array_equal(np.concatenate(clean.strokes), np.concatenate(mended.strokes))
    assert [step.settings for step in mended.steps if "stray" in step.action] == [{"points": 37}]
    assert not any("stray" in step.action for step in clean.steps)


def test_long_steps_of_simplified_ink_are_no_spikes():
    random = np.random.default_rng(0)
    strokes = [random.uniform(0, 40, (5, 2)) + np.array([50 * at, 0]) for at in range(12)]
    assert all(map(np.array_equal, despike(strokes), strokes))


def test_one_far_stroke_does_not_shrink_the_drawing():
    paths = open_ink(encode_ink([loops("anil", 0)])[0], "pad")[1].strokes
    near, far = (renderings(p, 1.0)[0] for p in (paths, [*paths[:-1], paths[-1] + 1e5]))
    assert far.ink.sum() == pytest.approx(near.ink.sum(), rel=0.02)


def test_real_pen_input_is_calibrated_and_a_copy_or_another_script_gets_no_ratio(run, data):
    board = data / "ink" / "whiteboard"
    *reference, suspect = sorted(path.name for path in (board / "questioned").iterdir())[:13]
    for writer in reference:
        for side in ("known", "questioned"):
            (ink,) = read_ink(next((board / side / writer).iterdir()))
            write_ink([Ink(ink.strokes[:60])], f"reference/{writer}/{side}.jsonl")
    Image.fromarray(synthetic_page(0, 0, 2)).save(f"reference/{reference[0]}/a-stray-scan.png")
    calibrated = run("calibrate", "reference", "--json", "--jobs", 1)
    assert calibrated.records[0]["kind"] == "ink" and "a-stray-scan.png" in calibrated.err
    (known,) = read_ink(next((board / "known" / suspect).iterdir()))
    write_ink([Ink(tuple(stroke[:, :2] * 3 for stroke in known.strokes))], "copy.inkml")
    write_ink(trial.letters("malayalam")["w01"], "malayalam.jsonl")
    asked = board / "questioned" / suspect, board / "questioned" / reference[0]
    against = "--known", board / "known" / suspect, "--json", "--jobs", 1
    own, other, copy, foreign = run(
        "compare", *asked, "copy.inkml", "malayalam.jsonl", *against
    ).records
    assert other["log10_lr"] < 0 < own["log10_lr"]
    assert copy["log10_lr"] is None and copy["duplicate_of"]
    assert foreign["log10_lr"] is None and "script" in foreign["withheld"]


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
    writers = {writer: own[:12] for writer, own in list(trial.formulas().items())[1::2]}
    device = trial.DEVICES["0.7 of the rate, units 7.3 times as fine"]
    hits = trial.hits(trial.enrol(writers, 6), writers, 6, device)
    assert np.mean([hit for own in hits.values() for hit in own]) >= 0.9
