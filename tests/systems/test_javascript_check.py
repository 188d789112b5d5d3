"""The check of new JavaScript, on a copy of the workbench's older scripts."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TOOLS = ROOT / ".ci" / "javascript"
SOUND = """import { h } from "./common/dom.js";
import "./main.js";

/** @param {number} count */
export function note(count) {
  return h("p.note", count.toFixed(1), document.title);
}
"""

pytestmark = pytest.mark.skipif(
    not (TOOLS / "node_modules").is_dir(), reason="python run.py lint installs the checkers"
)


@pytest.fixture
def check(tmp_path):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    for name in (TOOLS / "unchecked.txt").read_text(encoding="utf-8").splitlines():
        if (ROOT / name).is_file():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tmp_path / name)

    def call(source=None):
        if source:
            (tmp_path / "templates/workbench/scripts/new.js").write_text(source, encoding="utf-8")
        command = [sys.executable, TOOLS / "check.py", tmp_path]
        return subprocess.run(command, capture_output=True, text=True)

    return call


def test_the_older_files_alone_pass(check):
    done = check()
    assert done.returncode == 0 and "check: 0 of" in done.stdout


def test_a_sound_file_passes_though_it_imports_the_older_ones(check):
    done = check(SOUND)
    assert done.returncode == 0 and "check: 1 of" in done.stdout, done.stdout


@pytest.mark.parametrize(
    ("sound", "faulty", "complaint"),
    [
        ("toFixed", "padEnd", "TS2339"),
        ("/** @param {number} count */", "", "TS7006"),
        ("  return", "  const spare = 1;\n  return", "no-unused-vars"),
    ],
)
def test_a_fault_in_a_new_file_fails(check, sound, faulty, complaint):
    done = check(SOUND.replace(sound, faulty))
    assert done.returncode == 1 and complaint in done.stdout and "new.js" in done.stdout
