import io
import random
import re
import unicodedata
from pathlib import Path

import pytest
from indic_transliteration import sanscript

from benchmarks.word_breaks import measure
from recognition.scripts.inventory import GRANTHA
from recognition.scripts.spelling import grantha
from recognition.scripts.transliteration import transliterate
from recognition.scripts.wordlist import WordList, load_words

TRADITIONAL = "malayalam-traditional"
BLOCK = [char for char in map(chr, range(0x11300, 0x11380)) if unicodedata.name(char, "")]


def sanskrit_words(count):
    """Random syllables of every consonant and vowel, in Devanagari."""
    rng, letters = random.Random(0), sanscript.SCHEMES[sanscript.DEVANAGARI]
    consonants = [*"कखगघङचछजझञटठडढणतथदधनपफबभमयरलळवशषसह"]
    assert set(consonants) <= set(letters["consonants"])
    for _ in range(count):
        clusters = ("्".join(rng.choices(consonants, k=rng.randint(1, 3))) for _ in range(3))
        body = "".join(cluster + rng.choice(["", *"ािीुूृॄॢॣेैोौ"]) for cluster in clusters)
        yield rng.choice("अआइईउऊऋॠऌॡएऐओऔ") + body + rng.choice(["", "ं", "ः", "ँ", "न्", "म्", "ऽ"])


@pytest.mark.parametrize(
    ("letters", "reformed", "traditional"),
    [
        ("ദേവോ", "ദേവോ", "ദേവോ"),
        ("ധര്മഃ", "ധർമഃ", "ധൎമഃ"),
        ("സൂര്യഃ", "സൂര്യഃ", "സൂര്യഃ"),
        ("ഗ\u0d4cരീ", "ഗ\u0d57രീ", "ഗ\u0d4cരീ"),
        ("ഗ\u0d57രീ", "ഗ\u0d57രീ", "ഗ\u0d4cരീ"),
        ("ക\u0d47\u0d3e", "ക\u0d4b", "ക\u0d4b"),
        ("വനമ്", "വനം", "വനമ്"),
        ("ഭഗവാന്", "ഭഗവാൻ", "ഭഗവാൻ"),
        ("പുനര്", "പുനർ", "പുനർ"),
        ("പിതൄണാം", "പിതൃണാം", "പിതൄണാം"),
        ("കൢപ്തം", "ക്ലിപ്തം", "കൢപ്തം"),
        ("സോഽഹം", "സോഽഹം", "സോഽഹം"),
    ],
)
def test_the_two_orthographies(letters, reformed, traditional):
    assert transliterate(grantha(letters)) == reformed
    assert transliterate(grantha(letters), TRADITIONAL) == traditional


def test_agrees_with_indic_transliteration_and_goes_back():
    dead = str.maketrans({"ൎ": "ര്", "ൻ": "ന്"})
    for word in sanskrit_words(1000):
        source = sanscript.transliterate(word, sanscript.DEVANAGARI, sanscript.GRANTHA)
        theirs = sanscript.transliterate(word, sanscript.DEVANAGARI, sanscript.MALAYALAM)
        ours = transliterate(source, TRADITIONAL)
        assert ours.translate(dead) == theirs
        assert transliterate(ours, "grantha") == transliterate(theirs, "grantha") == source
        assert source in WordList([word], GRANTHA)
        if not re.search("[ॠॄऌॢॡॣ]|म्$", word):
            assert transliterate(transliterate(source), "grantha") == source


@pytest.mark.parametrize("to", ["malayalam", TRADITIONAL])
def test_the_whole_block_is_converted(to):
    assert len(BLOCK) == 86
    for char in BLOCK:
        converted = transliterate(grantha("ക") + char, to)
        assert len(converted) > 1
        assert all(ord(c) < 0x10000 and unicodedata.name(c, "") for c in converted)


def test_every_sign_but_three_comes_back_from_the_traditional_form():
    texts = {char: grantha("ക") + char for char in BLOCK}
    lost = [
        c for c, t in texts.items() if transliterate(transliterate(t, TRADITIONAL), "grantha") != t
    ]
    names = ["COMBINING BINDU BELOW", "GRANTHA OM", "GRANTHA AU LENGTH MARK"]
    assert [unicodedata.name(char) for char in lost] == names
    assert transliterate("ഓം", "grantha") == "\U00011350"


def test_malayalam_sounds_that_sanskrit_lacks_survive():
    text = "എന്റെ കൊച്ചു മഴ ൧൩"
    assert not re.search("[ഀ-ൿ]", transliterate(text, "grantha"))
    assert transliterate(transliterate(text, "grantha")) == text


@pytest.mark.parametrize("to", ["malayalam", TRADITIONAL])
def test_other_text_is_unchanged(to):
    other = "Cafe\u0301\t12 धर्म। தமிழ்௧ അവന്\u200d ധര്മ ക\u0d4c ሰላም\r\n"
    assert transliterate(f"{grantha('ക')} {other}௧", to) == f"ക {other}௧"


def test_the_list_chooses_the_reformed_spelling():
    assert transliterate(grantha("കൢപ്തം"), words=WordList(["ക്ലുപ്തം"], GRANTHA)) == "ക്ലുപ്തം"
    assert transliterate(grantha("കൢപ്തം"), words=WordList(["ക്ലുപ്തത"], GRANTHA)) == "ക്ലുപ്തം"


@pytest.mark.parametrize(
    "spaced",
    [
        "രാമഃ വനം ഗച്ഛതി",
        "രാമോ വനമഗച്ഛത് സീതാ",
        "രാമശ്ച സീതാ",
        "രാമോഽഗച്ഛത് വനം",
        "ഗച്ഛതി ഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝഝ രാമഃ",
    ],
)
def test_word_breaks_add_only_spaces(spaced):
    words = WordList("रामः वनम् गच्छति अगच्छत् सीता च".replace(" ", "\n"), GRANTHA)
    unspaced = grantha(spaced).replace(" ", "")
    assert transliterate(unspaced, "grantha", words, break_words=True) == grantha(spaced)


def test_word_breaks_keep_any_text_whole():
    rng, words = random.Random(0), WordList(["राम", "क", "अ"], GRANTHA)
    for _ in range(300):
        text = unicodedata.normalize("NFC", "".join(rng.choices(BLOCK, k=rng.randint(1, 60))))
        assert transliterate(text, "grantha", words, break_words=True).replace(" ", "") == text


def test_word_breaks_with_the_large_list(data):
    words = load_words(data / "words" / "sanskrit-devanagari.txt.gz", GRANTHA)
    rng = random.Random(1)
    assert measure([rng.sample(words.words, 5) for _ in range(60)], words)[2] > 0.95


def test_the_command(run, monkeypatch):
    assert run("transliterate", grantha("ധര്മ"), "--to", TRADITIONAL).out == "ധൎമ\n"
    Path("words.txt").write_text("रामः\nवनम्\n", "utf-8")
    piped = f"1.\t{grantha('രാമഃവനമ്')}\r\n".encode("utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(piped)))
    assert run("transliterate", "--words", "words.txt", "--break-words").out == "1.\tരാമഃ വനം\n"
    assert run("transliterate", "--to", "tamil").code == 2
    assert run("transliterate", "x", "--words", "absent.txt").code == 3
