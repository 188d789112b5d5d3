import pytest

from recognition import transliterate
from recognition.scripts.inventory import GRANTHA
from recognition.scripts.spelling import grantha
from recognition.scripts.wordlist import WordList


@pytest.mark.parametrize("accent", "\u0951\u0952\u1cda\u1cf4")
@pytest.mark.parametrize("to", ["malayalam", "malayalam-traditional"])
@pytest.mark.parametrize("word", ["സ|ര്വ", "അഗ്നിമ്|ഈ", "വന|മ്", "വനമ്|", "രാജ|ന്", "തന്|മേ", "ധര്|മ"])
def test_an_accent_changes_no_spelling_and_is_kept(word, to, accent):
    result = transliterate(grantha(word.replace("|", accent)), to)
    assert result.count(accent) == 1
    assert result.replace(accent, "") == transliterate(grantha(word.replace("|", "")), to)


def test_an_accent_changes_no_word_break():
    words = WordList(["രാമ", "സീതാ"], GRANTHA)
    broken = transliterate(grantha("രാ\u0951മ\u0952സീതാ"), words=words, break_words=True)
    assert broken == "രാ\u0951മ\u0952 സീതാ"


@pytest.mark.parametrize("text", ["അവൻ എന്റെ വീട്ടിൽ പോയി", "അവന്\u200d എൻ്റെ വീട്ടില്\u200d പോയി"])
def test_malayalam_gets_its_breaks_and_keeps_its_letters(text):
    words = WordList(["അവൻ", "എന്റെ", "വീട്ടിൽ", "പോയി"], GRANTHA)
    assert transliterate(text.replace(" ", ""), words=words, break_words=True) == text
    converted = transliterate(text.replace(" ", ""), "grantha", words, break_words=True)
    assert converted == transliterate(text, "grantha")


def test_malayalam_beside_grantha_is_said_to_be_left_unbroken(run, tmp_path):
    (tmp_path / "words.txt").write_text("രാമ\nസീതാ\n", "utf-8")
    text = f"{grantha('രാമസീതാ')} രാമസീതാ"
    ran = run("transliterate", text, "--words", "words.txt", "--break-words")
    assert (ran.out, "only in the Grantha" in ran.err) == ("രാമ സീതാ രാമസീതാ\n", True)
