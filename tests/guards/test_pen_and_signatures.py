"""The guards of pen input and of signatures that need a calibration. All of it is synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from kaippada import Ink, InputError, read_ink, write_ink
from tests.guards.synthetic import page, scan
from tests.release.golden_scenes import INPUTS, kept_lab


def against_pen(folder, strokes):
    known, lab = INPUTS / "pen-0.jsonl", kept_lab("pen", folder)
    write_ink([Ink(tuple(strokes))], folder / "questioned.inkml")
    return lab.compare(folder / "questioned.inkml", known={"K": known}).questioned[0].comparisons[0]


def strokes_of(name):
    return [stroke[:, :2] for ink in read_ink(INPUTS / name) for stroke in ink.strokes]


def test_a_rescaled_copy_of_pen_input_gets_no_ratio(tmp_path):
    copy = against_pen(tmp_path / "a", (3 * stroke for stroke in strokes_of("pen-0.jsonl")))
    other = against_pen(tmp_path / "b", (3 * stroke for stroke in strokes_of("pen-2.jsonl")))
    assert copy.log10_lr is None and copy.duplicate_of and "same writing" in copy.withheld
    assert other.log10_lr < 0 and other.duplicate_of is None


def test_pen_input_in_another_script_gets_no_ratio(tmp_path):
    """Rows of angular signs, as unlike the reference writers' loops as runes are."""
    random = np.random.default_rng(0)
    corners = (
        random.integers(0, 3, (5, 2)) * 20 + random.normal(0, 2, (5, 2)) + (60 * x, 90 * y)
        for y in range(5)
        for x in range(30)
    )
    strokes = [np.concatenate(np.linspace(c[:-1], c[1:], 8, axis=1)) for c in corners]
    found = against_pen(tmp_path, strokes)
    assert found.log10_lr is None and "script" in found.withheld


def test_a_scan_is_kept_out_of_a_population_of_pen_input(tmp_path):
    population = {name: INPUTS / f"pen-{name}.jsonl" for name in ("0", "2", "20")}
    with pytest.raises(InputError, match=r"population has 3\..*stray\.png: Pen input and scans"):
        kept_lab("pen", tmp_path).calibrate(population | {"s": scan(page(3, 0, 2), "stray.png")})


@pytest.mark.parametrize("writer", [2, 3, 5])
def test_running_text_is_not_cut_up_as_a_sheet_of_specimens(lab, writer):
    spaced = np.vstack([page(writer, seed, 1)[:, :700] for seed in range(5)])
    pages = lab.enroll([scan(page(writer, 0, 4)), scan(spaced)], writer="s", kind="signature")
    assert [each.status for each in pages] == ["unsuitable"] * 2


def test_a_signature_of_far_fewer_pixels_than_the_references_gets_no_ratio(tmp_path):
    lab, grey = kept_lab("paper", tmp_path), np.array(Image.open(INPUTS / "paper-genuine-1.png"))
    fine, coarse = (
        lab.compare(scan(pixels), writers=["signer-0"], kind="signature").questioned[0]
        for pixels in (
            grey,
            np.array(Image.fromarray(grey).reduce(7)),
        )
    )
    assert fine.comparisons[0].log10_lr is not None
    assert coarse.comparisons[0].log10_lr is None
    assert "fewer pixels" in coarse.comparisons[0].withheld


def test_specimens_much_simpler_than_the_references_get_no_ratio(tmp_path):
    lab, random = kept_lab("tablet", tmp_path), np.random.default_rng(0)
    (whole,) = read_ink(INPUTS / "tablet-genuine-1.jsonl")
    paths = [tmp_path / f"{number}.jsonl" for number in range(6)]
    for path in paths:
        at = np.linspace(0, 1, 60)
        waves = np.sin(at[:, None] * random.normal((5, 9), 0.6)) * random.normal(400, 60, 2)
        flourish = np.column_stack([waves[:, 0] + 2000 * at, waves[:, 1], 0.6 * at])
        pressure = (np.rint(600 + 200 * np.sin(6 * at)),)
        write_ink([replace(whole, strokes=(flourish,), pressure=pressure, air=None)], path)
    (found,) = lab.compare(paths[0], known={"K": paths[1:]}, kind="signature").questioned
    assert found.comparisons[0].log10_lr is None
    assert "much simpler" in found.comparisons[0].withheld
