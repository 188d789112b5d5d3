from dataclasses import replace

import numpy as np
import pytest

from recognition import Ink, InputError, read_ink
from recognition.ink.formats import encode_ink, is_ink, parse_ink

SVC = (
    "4\n10 -20 500 0 1350 800 40\n10 -60 510 1 1350 800 90\n"
    "50 -30 700 0 1350 800 7\n55 -30 710 1 1350 800 1023\n"
)
SUSIG = (
    "X, Y, TStamp, Pres., EndPts\nDataSize: 4\n"
    "10 20 500 40 0\n10 60 510 90 1\n50 30 700 7 0\n55 30 710 255 0\n"
)


def parse(text, **options):
    (ink,) = parse_ink(text.encode(), "pen", **options)
    return ink


def listed(arrays):
    return arrays and [array.tolist() for array in arrays]


@pytest.mark.parametrize(("text", "full"), [(SVC, 1023), (SUSIG, 255)])
def test_tablet_files_are_told_by_content_and_keep_time_and_pressure(text, full):
    assert is_ink(text.replace("\n", "\r\n").encode("utf-16"))
    ink = parse(text)
    assert listed(ink.strokes) == [[[10, 20, 0.5], [10, 60, 0.51]], [[50, 30, 0.7], [55, 30, 0.71]]]
    assert (listed(ink.pressure), ink.full_pressure, ink.air) == ([[40, 90], [7, full]], full, None)


def test_an_svc_point_with_neither_tip_nor_pressure_is_in_the_air_whatever_the_barrel_button():
    ink = parse("4\n0 0 1 1 0 0 5\n1 -1 2 0 0 0 0\n2 -2 3 2 0 0 0\n3 -3 4 3 0 0 6\n")
    assert listed(ink.air) == [[], [[1, 1, 0.002], [2, 2, 0.003]], []]
    assert listed(ink.pressure) == [[5], [6]]


@pytest.mark.parametrize("text", [SVC, SUSIG])
def test_a_cut_tablet_file_is_refused(text):
    with pytest.raises(InputError, match="4 points are announced, but 3 follow"):
        parse(text.rsplit("\n", 2)[0])


def random_signature(rng):
    columns, count = rng.choice([2, 3]), rng.integers(1, 4)
    strokes, air = (
        tuple(rng.integers(1, 999, (rng.integers(least, 4), columns)) / 4 for _ in range(paths))
        for least, paths in ((1, count), (0, count + 1))
    )
    pressure = tuple(rng.integers(1, 999, len(stroke)) / 4 for stroke in strokes)
    ink = Ink(strokes, air=air if any(map(len, air)) else None)
    full = [None, 1023][rng.integers(2)]
    return replace(ink, pressure=pressure, full_pressure=full) if rng.integers(3) else ink


@pytest.mark.parametrize("format", ["jsonl", "unipen", "inkml"])
def test_pressure_time_and_air_survive_writing_and_reading(format):
    rng = np.random.default_rng(3)
    for _ in range(30):
        samples = [random_signature(rng) for _ in range(3)]
        again = parse_ink(encode_ink(samples, format)[0], "again", keep_repeats=True)
        for before, after in zip(samples, again, strict=True):
            for field in ("strokes", "pressure", "air"):
                assert listed(getattr(after, field)) == listed(getattr(before, field))
            assert after.full_pressure == before.full_pressure


def test_pressure_and_air_follow_the_points_when_they_are_flipped_and_thinned():
    ink = parse(".COORD X Y P\n.PEN_DOWN\n0 1 5\n0 1 6\n0 2 7\n.PEN_UP\n3 4 0\n.PEN_DOWN\n5 6 8\n")
    assert listed(ink.strokes) == [[[0, -1], [0, -2]], [[5, -6]]]
    assert (listed(ink.pressure), listed(ink.air)) == ([[5, 7], [8]], [[], [[3, -4]], []])


def test_a_sample_whose_strokes_were_replaced_is_written_without_its_stale_pressure():
    ink = parse(SVC)
    assert b"pressure" not in encode_ink([replace(ink, strokes=ink.strokes[:1])])[0]


@pytest.mark.parametrize("extra", ['"pressure": [[1]]', '"pressure": [[1, "2"]]', '"air": [[]]'])
def test_pressure_or_air_that_does_not_fit_the_strokes_is_refused(extra):
    with pytest.raises(InputError, match=r"line 1: .* does not have"):
        parse(f'{{"strokes": [[[1, 2], [3, 4]]], {extra}}}')


@pytest.mark.parametrize("device", ["svc", "susig"])
def test_real_tablet_files(data, device):
    for path in sorted((data / "signatures" / device).glob("*/genuine/01.*")):
        (ink,) = read_ink(path, keep_repeats=True)
        heading = 1 if device == "svc" else 2
        assert sum(map(len, ink.pressure)) == len(path.read_text().splitlines()) - heading
