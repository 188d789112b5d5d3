"""Windows lets no one replace or delete a file that is open. Here that is simulated."""

import shutil
import sys
from pathlib import Path

import pytest

from casefiles import Lab
from recognition import LabError
from recognition.support.files import write_bytes
from tests.release.make_fixtures import FIXTURES


def held(*_):
    raise PermissionError(13, "The file is in use")


def test_a_file_is_replaced_once_its_reader_lets_go(tmp_path, monkeypatch):
    tries = iter([held, held, Path.replace])
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(Path, "replace", lambda *paths: next(tries)(*paths))
        write_bytes(tmp_path / "report.pdf", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"new"]


def test_a_cache_that_stays_is_not_taken_for_rebuilt(tmp_path, monkeypatch):
    lab = Lab(shutil.copytree(FIXTURES / "format-1" / "lab", tmp_path / "lab"), jobs=1)
    lab.reindex()
    monkeypatch.setattr(Path, "unlink", held)
    with pytest.raises(LabError, match="cannot be discarded"):
        lab.reindex(afresh=True)
