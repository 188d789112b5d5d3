"""A decoder that takes its process down, in a command as a user starts it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

# Python runs this as each process starts.
CRASHING = """
import os
from PIL import TiffImagePlugin

load = TiffImagePlugin.TiffImageFile.load
TiffImagePlugin.TiffImageFile.load = lambda self: os._exit(139) if self.height == 13 else load(self)
"""


@pytest.mark.parametrize(
    ("arguments", "statuses"),
    [
        ("inspect a.tif", ["unsuitable", "error", "unsuitable"]),
        ("binarize a.tif b.tif --jobs 1", ["ok", "error", "ok", "error"]),
        ("binarize a.tif b.tif --jobs 2", ["ok", "error", "ok", "error"]),
    ],
)
def test_a_crash_costs_only_its_page(tmp_path, arguments, statuses):
    sound, fatal = Image.new("L", (40, 40), 255), Image.new("L", (40, 13))
    sound.save(tmp_path / "a.tif", save_all=True, append_images=[fatal, sound])
    fatal.save(tmp_path / "b.tif")
    (tmp_path / "sitecustomize.py").write_text(CRASHING)
    paths = os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])
    ran = subprocess.run(
        [sys.executable, "-m", "casefiles", *arguments.split(), "--out", "out", "--json"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    records = list(map(json.loads, ran.stdout.splitlines()))
    assert (ran.returncode, [record["status"] for record in records]) == (3, statuses)
    assert records[1]["reason"].startswith("a.tif, page 2: the process reading it crashed")
    assert "Traceback" not in ran.stderr
