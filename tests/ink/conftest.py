import json
from dataclasses import dataclass

import numpy as np
import pytest

from casefiles.cli import main
from recognition.ink.auto.distortion import distort
from recognition.ink.sample import Ink
from recognition.support.fonts import font_for
from training.skeletons import glyph_strokes

_T = np.linspace(0, 1, 40)
SHAPES = {
    "ring": [np.column_stack([np.cos(6.2 * _T), np.sin(6.2 * _T)])],
    "wave": [np.column_stack([3 * _T, np.sin(12 * _T) / 2])],
    "vee": [np.column_stack([2 * _T, 2 - abs(4 * _T - 2)])],
    "cross": [np.column_stack([2 * _T, 1 + 0 * _T]), np.column_stack([1 + 0 * _T, 2 * _T])],
}


@pytest.fixture(scope="session")
def shapes():
    """Synthetic samples of four shapes: one of each for every writer and repeat."""

    def make(writers, repeats=1, seed=0):
        rng = np.random.default_rng(seed)
        return [
            Ink(tuple(100 * s for s in distort(strokes, rng, 0.6)), label, f"w{writer}")
            for writer in range(writers)
            for _ in range(repeats)
            for label, strokes in SHAPES.items()
        ]

    return make


@pytest.fixture(scope="session")
def written():
    """Synthetic ink: the centre lines of text as a font sets it, 100 units to the em."""

    def write(text, label=None, at=(0, 0), scale=1.0):
        font = font_for(text)
        if font is None:
            pytest.skip(f"no installed font has {text}")
        strokes = glyph_strokes(font, font.shape(text))
        return Ink(tuple(100 * scale * stroke + at for stroke in strokes), label)

    return write


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def ink_command(capsys):
    def call(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(["ink", *map(str, arguments)])
        return Ran(ended.value.code, *capsys.readouterr())

    return call
