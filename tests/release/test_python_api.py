"""The jobs that need no lab, done with public names alone and with paths given as text."""

import pytest
from PIL import Image

from casefiles import recognize_letters
from recognition import InkModel, LetterModel, UsageError, transliterate
from tests.release.make_fixtures import picture, symbols


def test_a_shipped_model_is_taught_saved_and_reads(tmp_path):
    path, new = str(tmp_path / "mine.model"), symbols(1, 1)
    shipped = InkModel.shipped("malayalam")
    shipped.taught([ink for ink in symbols(3, 0) if ink.label == "w"]).save(path)
    mine = InkModel.load(path)
    assert set(mine.labels) - set(shipped.labels) == {"w"}
    assert mine.recognize(new)[2].label == "w"
    (tmp_path / "words.txt").write_text("റവ\nകട\n", encoding="utf-8")
    reading = mine.read(new[1], words=str(tmp_path / "words.txt"))
    assert (reading.text, reading.completions) == ("റ", ("റവ",))
    with pytest.raises(UsageError, match="model of malayalam"):
        mine.read(new[1], script="grantha")


def test_a_published_method_is_not_taught():
    with pytest.raises(UsageError, match="cannot be taught"):
        InkModel.train(symbols(2, 0), "direction-knn").taught(symbols(1, 1))


def test_letters_are_recognised_in_a_file(tmp_path):
    Image.fromarray(picture(symbols(1, 1)[1])).save(tmp_path / "letter.png")
    (letter,) = recognize_letters(str(tmp_path / "letter.png"), LetterModel.shipped(), top=1)
    assert [candidate.label for candidate in letter.candidates] == ["റ"]


def test_a_word_list_is_given_by_its_path(tmp_path):
    (tmp_path / "words.txt").write_text("രാമഃ\nവനം\n", encoding="utf-8")
    unspaced = transliterate("രാമഃവനം", "grantha")
    assert transliterate(unspaced, words=str(tmp_path / "words.txt"), break_words=True) == "രാമഃ വനം"
