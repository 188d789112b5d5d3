"""What was released stays: additions pass, and removals and renamings fail."""

import re
from pathlib import Path

import pytest

from tests.release import surface
from tests.release.json_keys import json_keys

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize(
    ("name", "now"),
    [("python", surface.python_api), ("commands", surface.commands), ("routes", surface.routes)],
)
def test_names_signatures_flags_and_routes_stay(name, now):
    assert surface.lost(surface.pinned(name), now()) == []


def test_the_json_keys_of_every_command_stay(tmp_path):
    now = json_keys(tmp_path)
    assert surface.lost(surface.pinned("json"), now) == []
    assert {name for name, flags in surface.commands().items() if "--json" in flags} <= set(now)


def test_a_changed_signature_is_noticed_and_an_addition_is_not():
    def lost(function):
        before = {"f": surface._call(lambda page, top=5: None)}
        return surface.lost(before, {"f": surface._call(function)})

    assert not lost(lambda page, top=5, method="auto": None)
    assert lost(lambda scan, top=5: None)
    assert lost(lambda page, top=9: None)
    assert lost(lambda page, method="auto", top=5: None)
    assert lost(lambda page, top=5, *, method: None)


def test_the_manual_names_every_command_flag_and_public_name():
    manual = (DOCS / "commands.md").read_text(encoding="utf-8")
    for command, words in surface.commands().items():
        for word in (command.removeprefix("kaippada "), *(w for w in words if w.startswith("--"))):
            assert word in manual, command
    manual = (DOCS / "python-api.md").read_text(encoding="utf-8")
    for name in surface.python_api():
        assert re.search(rf"\b{name.split('.')[-1].removesuffix('()')}\b", manual), name
