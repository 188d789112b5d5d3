"""`import kaippada` is the whole public API, and every argument of that is explained."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import casefiles
import forensic
import kaippada
import recognition
from tests.release import surface

PACKAGES = (casefiles, forensic, recognition)


def test_every_public_name_is_there():
    offered = [getattr(kaippada, name) for name in kaippada.__all__]
    for package in PACKAGES:
        assert all(getattr(package, name) in offered for name in package.__all__)
        assert set(package.__all__) <= set(dir(kaippada))
    assert kaippada.Candidate is forensic.Candidate
    assert kaippada.SymbolCandidate is recognition.Candidate
    with pytest.raises(AttributeError):
        kaippada.Store  # noqa: B018


def test_the_import_is_light_and_typed():
    code = "import sys, kaippada; assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
    for package in (kaippada, *PACKAGES):
        assert Path(package.__file__).with_name("py.typed").is_file()


def test_every_argument_is_documented():
    missing = []
    for path, words in surface.python_api().items():
        if not any(word.startswith("requires(") for word in words):
            continue
        package, *names = path.removesuffix("()").split(".")
        thing = sys.modules[package]
        for name in names:
            thing = getattr(thing, name)
        arguments = [re.sub(r"^\d+\.", "", word).partition("=")[0] for word in words[1:]]
        text = inspect.getdoc(thing) or ""
        missing += [f"{path}: {a}" for a in arguments if not re.search(rf"^ +{a}:", text, re.M)]
    assert missing == []
