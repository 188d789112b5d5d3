"""Results name the very code that made them, and earlier ones claim nothing that they lack."""

import os
import re
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

import kaippada
from casefiles.installation import code_digest
from tests.release.golden_scenes import inputs, kept_lab
from tests.release.make_fixtures import CASE
from tests.release.test_kept_templates import text_of
from tests.signatures.conftest import save_population

PROJECT = Path(__file__).parents[2]


@pytest.fixture
def clone(tmp_path):
    for name in ("casefiles", "forensic", "kaippada", "recognition", "templates"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(PROJECT / name, tmp_path / "clone" / name, ignore=ignored)
    return tmp_path / "clone"


def digest_in(folder):
    done = subprocess.run(
        [sys.executable, "-m", "casefiles", "--version"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        capture_output=True,
        text=True,
    )
    assert done.stdout == f"kaippada {kaippada.__version__}\n"
    return re.fullmatch(r"code ([0-9a-f]{16})\n", done.stderr)[1]


def test_the_changelog_begins_with_this_version():
    text = (PROJECT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert re.search(r"^## (.+)", text, re.MULTILINE)[1] == kaippada.__version__


def test_the_digest_ignores_the_place_line_ends_and_a_wheels_layout(clone):
    (clone / "templates").rename(clone / "casefiles" / "templates")
    for path in [*clone.rglob("*.py"), *clone.rglob("*.xml")]:
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    (clone / "forensic" / ".DS_Store").write_bytes(b"\0")
    assert digest_in(clone) == code_digest()


def test_the_digest_follows_source_models_and_templates(clone):
    seen = [code_digest()]
    for pattern in ("forensic/**/*.py", "recognition/**/*.model", "templates/report/*.xml"):
        with min(clone.glob(pattern)).open("ab") as file:
            file.write(b"\n")
        seen.append(digest_in(clone))
    assert len(set(seen)) == len(seen)


def test_a_worker_with_other_code_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("casefiles.pages.processing.code_digest", count().__next__)
    with pytest.raises(kaippada.UsageError, match=r"A worker has .*code [1-9].*Install .*code 0"):
        kaippada.Lab(tmp_path / "lab", jobs=1).enroll(inputs("pen-0.jsonl"), writer="synthetic")


def test_a_new_calibration_has_the_digest_and_its_report_prints_it(tmp_path):
    lab = kept_lab("tablet", tmp_path)
    assert [(each.release, each.code_digest) for each in lab.calibrations()] == [("", "")]
    lab.calibrate(save_population(tmp_path / "signers", range(3, 13)), kind="signature")
    made = lab.compare(inputs("tablet-genuine-1.jsonl"), writers=["signer-0"], kind="signature")
    assert (made.code_digest, made.calibration.code_digest) == (code_digest(),) * 2
    lab.report(made, tmp_path / "r.pdf")
    text, this = (
        text_of(tmp_path / "r.pdf"),
        f"kaippada {kaippada.__version__}, code {code_digest()}",
    )
    assert f"Software {this}" in text and f"by {this}" in text and "made afresh" not in text


def test_earlier_examinations_are_printed_without_one(tmp_path):
    lab = kept_lab("format-2", tmp_path)
    assert {each.code_digest for each in lab.cases.get(CASE).examinations} == {""}
    lab.cases.group(CASE, exhibits=["Q1", "K9"])
    assert lab.cases.get(CASE).groupings[0].code_digest == code_digest()
    (own := lab.folder / "templates" / "report").mkdir(parents=True)
    (own / "style.toml").write_bytes(b"pictured_pages = 0\nillustrated_comparisons = 0")
    lab.cases.report(CASE, tmp_path / "r.pdf")
    text, this = text_of(tmp_path / "r.pdf"), f"{kaippada.__version__}, code {code_digest()}"
    assert (
        f"kaippada 0.1.0. The pictures and measurements were made afresh by release {this}" in text
    )
    assert f"kaippada {this} (" in text
