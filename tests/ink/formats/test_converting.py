import io
from pathlib import Path

import numpy as np
import pytest
from defusedxml.ElementTree import fromstring
from PIL import Image

from recognition.ink.formats import encode_ink, parse_ink, read_ink, write_ink
from recognition.ink.sample import Ink

NAMES = [None, "ക്ക", "𑌕", 'a "b" \\n', "<&>", "?", "two\n.PEN_DOWN lines"]
L_SHAPE = Ink((np.array([[0.0, 0], [0, 100], [60, 100]]),), "L")


def random_ink(rng):
    columns = rng.choice([2, 3])
    strokes = [
        np.round(rng.normal(0, 10.0 ** rng.integers(-2, 6), (rng.integers(1, 6), columns)), 5)
        for _ in range(rng.integers(1, 4))
    ]
    label, writer = (NAMES[at] for at in rng.integers(len(NAMES), size=2))
    return Ink(tuple(strokes), label, writer, [None, 254.5][rng.integers(2)])


@pytest.mark.parametrize("format", ["jsonl", "unipen", "inkml"])
def test_round_trips_lose_nothing(format):
    rng = np.random.default_rng(1)
    for _ in range(40):
        samples = [random_ink(rng) for _ in range(rng.integers(1, 4))]
        again = parse_ink(encode_ink(samples, format)[0], "again", keep_repeats=True)
        assert encode_ink(again) == encode_ink(samples)
        assert [ink.label for ink in again] == [ink.label for ink in samples]
        assert np.allclose(again[0].strokes[0], samples[0].strokes[0])


@pytest.mark.parametrize("format", ["pen-x-y", "state-x-y", "x-y-pressure", "x-y-time"])
def test_column_files_are_told_apart_again(format):
    rng = np.random.default_rng(2)
    for _ in range(40):
        strokes = [s[:, :2] for s in random_ink(rng).strokes][: 1 if format == "x-y-time" else 9]
        (again,) = parse_ink(encode_ink([Ink(tuple(strokes))], format)[0], "again")
        assert [s.tolist() for s in again.strokes] == [s.tolist() for s in strokes]


def test_pictures_stand_upright():
    ink = np.asarray(Image.open(io.BytesIO(encode_ink([L_SHAPE], "png")[0]))) < 128
    assert ink.sum(axis=1).argmax() > 0.8 * len(ink)
    assert ink.sum(axis=0).argmax() < 0.2 * ink.shape[1]
    (path,) = fromstring(encode_ink([L_SHAPE], "svg")[0]).findall(".//{*}path")
    assert path.get("d") == "M16.00 16.00 L16.00 256.00 L160.00 256.00"


@pytest.mark.parametrize("stroke", [[[5, 5]], [[0, 5], [9, 5]], [[5, 0], [5, 9]]])
def test_dots_and_flat_strokes_show(stroke):
    (png,) = encode_ink([Ink((np.array(stroke, float),))], "png")
    assert np.asarray(Image.open(io.BytesIO(png))).min() == 0


def test_files_are_gathered_and_a_bad_one_does_not_stop_the_rest(run):
    write_ink([L_SHAPE], "a.inkml")
    write_ink([L_SHAPE, L_SHAPE], "b.unipen")
    Path("bad.jsonl").write_text("{")
    ran = run(
        "ink", "convert", "a.inkml", "bad.jsonl", "b.unipen", "--out", "all.jsonl.gz", "--json"
    )
    assert ran.code == 3
    assert {row["file"]: row["samples"] for row in ran.records} == {
        "a.inkml": 1,
        "bad.jsonl": 0,
        "b.unipen": 2,
    }
    assert Path("all.jsonl.gz").read_bytes()[:2] == b"\x1f\x8b"
    assert [ink.label for ink in read_ink("all.jsonl.gz")] == ["L"] * 3
    assert run("ink", "convert", "b.unipen", "--out", "b.svg").code == 0
    assert sorted(path.name for path in Path().glob("*.svg")) == ["b-1.svg", "b-2.svg"]


def test_a_folder_keeps_its_layout_and_no_output_replaces_another(run):
    for name in ("in/w1/a.jsonl", "in/w1/a.inkml", "in/w2/a.jsonl"):
        write_ink([L_SHAPE], name)
    Path("in/LICENSE").write_text("Terms")
    ran = run("ink", "convert", "in", "--out", "out", "--to", "png")
    assert (ran.code, "Skipped" in ran.err) == (0, True)
    made = sorted(path.as_posix() for path in Path("out").rglob("*.png"))
    assert made == ["out/w1/a.png", "out/w1/a~2.png", "out/w2/a.png"]


@pytest.mark.parametrize(
    "options",
    [
        "--out a.jsonl",
        "--out b.txt",
        "--out b.svg --y left",
        "--out b.svg --from x",
        "--out b --to x",
    ],
)
def test_wrong_calls_change_nothing(run, options):
    write_ink([L_SHAPE], "a.jsonl")
    assert run("ink", "convert", "a.jsonl", *options.split()).code == 2
    assert [path.name for path in Path().iterdir()] == ["a.jsonl"]


def test_a_format_without_pen_lifts_refuses_several_strokes(run):
    write_ink([Ink(L_SHAPE.strokes * 2)], "a.jsonl")
    ran = run("ink", "convert", "a.jsonl", "--out", "a.txt", "--to", "x-y-time")
    assert (ran.code, "pen lifts" in ran.err) == (3, True)
