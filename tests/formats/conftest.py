import json
from dataclasses import dataclass

import pytest

from casefiles.cli import main


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """The command line in this process, working in tmp_path with a lab of its own."""
    monkeypatch.setenv("KAIPPADA_LAB", str(tmp_path / "lab"))
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Ran(ended.value.code, *capsys.readouterr())

    return call
