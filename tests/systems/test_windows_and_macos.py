"""What is known to differ on Windows and macOS, simulated here."""

import io
import json
import os
import sqlite3
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer.core

from casefiles import Lab
from casefiles.cli import main, output
from recognition.support import files


@pytest.fixture
def on_windows(run, monkeypatch, capsys):
    """The command line as started by Windows, where Typer would rewrite the arguments."""
    windows = SimpleNamespace(**{**vars(os), "name": "nt"})
    monkeypatch.setattr(typer.core, "os", windows)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["kaippada", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, capsys.readouterr().out

    return call


def converted(on_windows, *paths):
    _, out = on_windows("ink", "convert", *paths, "--out", "out", "--to", "svg", "--json")
    return [(row["file"], row["status"]) for row in map(json.loads, out.splitlines())]


@pytest.mark.parametrize("text", ["~1998", "~", "$HOME", "%PATH%", "*", "a[1]"])
def test_text_stays_as_typed(on_windows, text):
    Path("a1").touch()
    assert on_windows("transliterate", text) == (0, f"{text}\n")


def test_only_a_star_or_a_question_mark_in_a_missing_path_is_a_wildcard(on_windows):
    for name in ("a[1].jsonl", "a1.jsonl", "a2.jsonl", "a10.jsonl", "b*.jsonl", "b1.jsonl"):
        Path(name).write_text('{"strokes": [[[1, 2]]]}')
    assert converted(on_windows, "a[1].jsonl") == [("a[1].jsonl", "ok")]
    assert converted(on_windows, "a[2].jsonl") == [("a[2].jsonl", "error")]
    assert converted(on_windows, "a[1]*") == [("a[1].jsonl", "ok")]
    assert converted(on_windows, "b*.jsonl") == [("b*.jsonl", "ok")]
    assert converted(on_windows, "c*") == [("c*", "error")]
    found = [name for name, _ in converted(on_windows, "a?.jsonl", "a1?.*")]
    assert found == ["a1.jsonl", "a2.jsonl", "a10.jsonl"]


def test_json_survives_a_pipe_that_is_decoded_in_the_consoles_code_page(monkeypatch, capsys):
    monkeypatch.setattr(output, "sys", SimpleNamespace(platform="win32", stdout=sys.stdout))
    output.print_json({"writer": "നിള 𑌕"})
    assert json.loads(capsys.readouterr().out.encode().decode("cp437")) == {"writer": "നിള 𑌕"}


def test_malayalam_can_go_by_files_alone(run):
    Path("in.txt").write_text("𑌧𑌰𑍍𑌮𑌃\r\n", "utf-16", newline="")
    assert run("transliterate", "--file", "in.txt", "--out", "a.txt").out == ""
    assert run("--output", "b.txt", "transliterate", "--file", "in.txt").out == ""
    assert Path("a.txt").read_text("utf-8") == Path("b.txt").read_text("utf-8") == "ധർമഃ\n"
    assert run("--output", "in.txt", "transliterate", "x").code == 2
    assert run("transliterate", "--file", "in.txt", "--out", "in.txt").code == 2
    assert Path("in.txt").read_text("utf-16") == "𑌧𑌰𑍍𑌮𑌃\n"


def test_letters_that_a_pipe_turned_into_question_marks_are_refused(run, monkeypatch):
    piped = "ധർമഃ വനം\r\n".encode("ascii", "replace")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped)))
    ran = run("transliterate", "--to", "grantha")
    assert (ran.code, "--file" in ran.err) == (3, True)


def test_macos_is_asked_for_full_syncs(monkeypatch, tmp_path):
    fcntl = pytest.importorskip("fcntl")
    asked, statements, connect = [], [], sqlite3.connect

    def traced(*arguments, **options):
        db = connect(*arguments, **options)
        db.set_trace_callback(statements.append)
        return db

    monkeypatch.setattr(sqlite3, "connect", traced)
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda _, request: asked.append(request))
    monkeypatch.setattr(os, "fsync", lambda _: asked.append("plain"))
    Lab(tmp_path / "lab").cases.new("1", examiner="A")
    assert set(asked) == {51} and "PRAGMA fullfsync = ON" in statements
