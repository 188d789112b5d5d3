"""Synthetic letters, drawn from arcs and lines to follow the published strings."""

import json

import numpy as np
import pytest

from recognition.ink.auto.distortion import distort
from recognition.ink.sample import Ink


def arc(x, y, width, height, start, end):
    """Angles in degrees, anticlockwise as seen."""
    angles = np.radians(np.linspace(start, end, 30))
    return np.column_stack([x + width * np.cos(angles), y - height * np.sin(angles)])


def drawn(*parts):
    return 50 * np.vstack(parts).astype(float)


LETTERS = {
    "റ": drawn(arc(1, 2, 1, 2, 180, 0)),
    "ന": drawn(arc(1, 2, 1, 2, 180, 0), arc(3, 2, 1, 2, 180, 0)),
    "ധ": drawn(arc(1, 0, 1, 2, 180, 360), arc(3, 0, 1, 2, 180, 360)),
    "ഗ": drawn(arc(0.6, 1, 0.6, 1, 110, 360), arc(1.8, 1, 0.6, 1, 180, -70)),
    "പ": drawn(arc(0.5, 2, 0.5, 0.9, 180, 0), [(3.5, 2), (3.5, 0)]),
    "ഹ": drawn(arc(0.5, 2, 0.5, 0.9, 180, 0), arc(3.2, 2, 0.7, 2, 180, 0)),
}


@pytest.fixture(scope="session")
def letters():
    return {label: Ink((path,), label) for label, path in LETTERS.items()}


@pytest.fixture(scope="session")
def writings():
    def write(count, seed, shapes=LETTERS):
        random = np.random.default_rng(seed)
        return [
            Ink(tuple(distort([path], random, 0.4)), label)
            for label, path in shapes.items()
            for _ in range(count)
        ]

    return write


@pytest.fixture(autouse=True)
def few_copies(monkeypatch):
    for module in ("primitives.automaton", "primitives.cluster_svm", "recognisers.five_numbers"):
        monkeypatch.setattr(f"recognition.ink.{module}.EXAMPLES_PER_LABEL", 15)


@pytest.fixture
def ink_file(tmp_path):
    def save(name, samples):
        rows = [{"label": s.label, "strokes": [p.tolist() for p in s.strokes]} for s in samples]
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text("\n".join(map(json.dumps, rows)), "utf-8")
        return path

    return save


@pytest.fixture
def ink_command(capsys):
    """`kaippada ink ...` as its exit code, output (parsed, with --json) and messages."""
    from casefiles.cli import main

    def call(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(["ink", *map(str, arguments)])
        out, err = capsys.readouterr()
        parsed = [*map(json.loads, out.splitlines())] if "--json" in arguments else out
        return ended.value.code, parsed, err

    return call
