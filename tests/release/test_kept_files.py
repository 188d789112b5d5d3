"""Labs, models and ink of every released format still open, whatever models now ship."""

import json
import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from casefiles import Lab
from casefiles.pages import kinds
from casefiles.store.serial import to_plain
from forensic.evidence.running_text import TextCalibration
from forensic.kinds.scan import Scan
from forensic.methods.vlad_hinge import VladHinge
from recognition import InkModel, LetterModel, read_ink
from recognition.ink.settings import read_settings
from tests.release.make_fixtures import CASE, FIXTURES, picture

LABELS = ["ഠ", "റ", "w"]


def each(pattern):
    paths = sorted(FIXTURES.glob(pattern))
    assert paths
    ids = [path.relative_to(FIXTURES).as_posix() for path in paths]
    return pytest.mark.parametrize("kept", paths, ids=ids)


def within(then, now):
    """`now` without the fields that records have gained since `then`."""
    if isinstance(then, dict):
        return {key: within(value, now[key]) for key, value in then.items()}
    if isinstance(then, list):
        return [within(*pair) for pair in zip(then, now, strict=True)]
    return now


@pytest.fixture
def lab(kept, tmp_path):
    return Lab(shutil.copytree(kept, tmp_path / "lab"), jobs=1)


@pytest.fixture
def held(kept):
    return json.loads(kept.with_suffix(".json").read_bytes())


@each("*/lab")
def test_a_lab_holds_all_that_it_held(lab, held):
    now = {"writers": lab.writers(), "case": lab.cases.get(CASE), "verified": lab.verify()}
    assert within(held, to_plain(now)) == held
    assert not now["verified"].problems
    assert len(lab.audit_log()) == held["verified"]["entries"]
    (stored,) = (lab.folder / "calibrations").glob("*/*")
    calibration = TextCalibration.from_bytes(stored.read_bytes(), stored.name)
    record = held["case"]["examinations"][1]["calibration"]
    assert calibration.id == record["id"]
    assert within(record["validation"], to_plain(calibration.validation)) == record["validation"]
    assert set(calibration.hashes.values()) == set(calibration.writers)


class LaterModel(VladHinge):
    model_id = "later"
    released_ids = VladHinge().released_ids[:1]

    def describe(self, writing):
        entry = super().describe(writing)
        return replace(entry, vector=entry.vector // 2)


@each("*/lab")
@pytest.mark.parametrize("later", [False, True], ids=["this model", "a later model"])
def test_a_lab_is_indexed_again_and_its_past_stands(kept, lab, held, later, monkeypatch, tmp_path):
    if later:
        monkeypatch.setattr(kinds, "get_method", lambda *_: LaterModel())
        monkeypatch.setattr(Scan, "plan_studies", lambda *_: {})
        # One of format 1 has no originals, so it must go on serving. The others are made again.
        assert (lab.calibration() is None) == (kept.parent.name != "format-1")
    assert [page.status for page in lab.reindex()] == ["ok"] * len(held["writers"])
    lab.cases.export(CASE, tmp_path / "case.zip")
    with zipfile.ZipFile(tmp_path / "case.zip") as archive:
        assert archive.read("report.pdf").startswith(b"%PDF")
    made = lab.cases.examine(CASE, identify=True)
    assert made.questioned[0].candidates[0].writer == "പമ്പ"
    assert (made.model_id == "later") == later
    past = held["case"]["examinations"]
    assert within(past, to_plain(lab.cases.get(CASE).examinations[:-1])) == past
    assert not lab.verify(held["verified"]["audit_head"]).problems


@each("*/symbols.*")
def test_ink_reads_as_it_was_written(kept):
    lines = kept.with_suffix(".jsonl").read_text(encoding="utf-8").splitlines()
    for ink, written in zip(read_ink(kept), map(json.loads, lines), strict=True):
        assert (ink.label, ink.writer) == (written["label"], written["writer"])
        assert ink.points_per_inch == pytest.approx(written["points_per_inch"])
        moved = np.array(ink.strokes) - written["strokes"]
        assert np.ptp(moved, axis=1).max() < 1e-6


@each("*/models/ink-*.model")
def test_an_ink_model_recognises_its_symbols(kept):
    model = InkModel.load(str(kept))
    assert kept.stem == f"ink-{model.method}"
    answers = model.recognize(read_ink(kept.parents[1] / "symbols.jsonl"))
    assert [answer.label for answer in answers] == LABELS


@each("*/models/letters-*.model")
def test_a_letters_model_recognises_its_letters(kept):
    model = LetterModel.load(str(kept))
    pictures = [picture(ink) for ink in read_ink(kept.parents[1] / "symbols.jsonl")]
    if model.method == "os-elm":
        model = model.updated(pictures, LABELS)
    assert [answer.label for answer in model.recognize(pictures)] == LABELS


@each("*/settings.toml")
def test_settings_are_read(kept):
    assert (read_settings(kept).points, read_settings(kept).map_nodes) == (20, 16)
