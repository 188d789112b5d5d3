"""A page is turned or flipped only on evidence, and never in silence."""

from dataclasses import replace

import numpy as np
import pytest

from forensic.cleaning import prepare
from forensic.instructions import Instructions
from tests.pages.test_separation import likeness, read


def is_upright(writing):
    return writing.to_page[0, 0] > 0 and writing.to_page[1, 1] > 0


def changed(page, change):
    return replace(page, grey=np.ascontiguousarray(change(page.grey)), colour=None)


@pytest.fixture(scope="module")
def english(data):
    return read(min((data / "pages" / "english" / "known" / "w004").iterdir()))


@pytest.mark.parametrize("script", ["bangla", "arabic", "malayalam"])
def test_upright_pages_stay_upright(data, script):
    for path in sorted((data / "pages" / script / "known").glob("*/*"))[::5][:6]:
        assert is_upright(prepare(read(path))), path


@pytest.mark.parametrize(
    ("change", "said"),
    [(np.fliplr, "mirror image"), (np.flip, "upside down"), (np.rot90, "on its side")],
)
def test_a_page_that_lies_wrongly_is_put_right_and_that_is_said(english, change, said):
    found = prepare(changed(english, change))
    assert likeness(found, prepare(english)) > 0.8
    assert any(said in warning for warning in found.warnings)


def test_the_examiner_overrules_a_turn_and_a_flip(english):
    instructions = Instructions(turn=0, flip=False)
    for change in (np.flip, np.fliplr):
        assert is_upright(prepare(changed(english, change), instructions=instructions))
