import gzip
import random

import pytest

from recognition.scripts.inventory import ETHIOPIC, GRANTHA, MALAYALAM
from recognition.scripts.spelling import grantha
from recognition.scripts.wordlist import WordList, find_words, load_words
from recognition.support.errors import InputError

AFFIXES = """SET UTF-8
FLAG long
NEEDAFFIX !!
FORBIDDENWORD xx
SFX pl Y 2
SFX pl ം ങ്ങൾ/um ം
SFX pl 0 കൾ [^ം]
SFX um Y 1
SFX um ൾ ളും ൾ
PFX no Y 1
PFX no 0 അ .
"""
STEMS = "5\nമരം/pl\nകുട്ടി/pl\tpo:noun\nധർമം/plno\nപൂ/!!pl\nപൂകൾ/xx\n"


def test_lookup_prefixes_and_completions():
    words = WordList(["മലയാളം", "മല", "മലർ", "കടൽ", "hello", "മല", "മ(ല"], MALAYALAM)
    assert len(words) == 4
    assert "മല" in words and "മലയ" not in words and "" not in words
    assert words.has_prefix("മലയ") and not words.has_prefix("മി")
    assert words.completions("മ") == ["മല", "മലർ", "മലയാളം"]
    assert words.completions("മ", 1) == ["മല"]
    assert words.completions("റ") == []


def test_counts_order_completions():
    words = WordList("മല 3\nമലയാളം\t90\nമലർ,7", MALAYALAM)
    assert words.completions("മല") == ["മലയാളം", "മലർ", "മല"]


@pytest.mark.parametrize(
    "spellings",
    [
        ("അവന്\u200d", "അവൻ"),
        ("അത്\u200c", "അത്"),
        ("ക\u0d46\u0d3e", "ക\u0d4a"),
        ("ക\u0d4c", "ക\u0d57"),
    ],
)
def test_encodings_of_one_word_match(spellings):
    for listed, asked in (spellings, spellings[::-1]):
        assert asked in WordList([listed], MALAYALAM)


def test_grantha_takes_three_scripts_and_ethiopic_its_own():
    text = f"धर्मः\nഅർജുനൻ\n{grantha('ഗൗരീ')}\nሰላም"
    assert WordList(text, GRANTHA).words == grantha("അര്ജുനന് ഗൌരീ ധര്മഃ").split()
    assert WordList(text, ETHIOPIC).words == ["ሰላም"]


def test_hunspell_affixes(tmp_path):
    (tmp_path / "ml.aff").write_text(AFFIXES, "utf-8")
    (tmp_path / "ml.dic").write_text(STEMS, "utf-8")
    forms = "മരം മരങ്ങൾ മരങ്ങളും കുട്ടി കുട്ടികൾ ധർമം ധർമങ്ങൾ ധർമങ്ങളും അധർമം അധർമങ്ങൾ അധർമങ്ങളും"
    assert load_words(tmp_path / "ml.dic", MALAYALAM).words == sorted(forms.split())


def test_hunspell_in_iscii(tmp_path):
    (tmp_path / "sa.aff").write_text("SET ISCII-DEVANAGARI\n")
    (tmp_path / "sa.dic").write_bytes(b"1\n\xcf\xda\xcc\n")
    with pytest.raises(InputError, match=r"ISCII-DEVANAGARI .* UTF-8"):
        load_words(tmp_path / "sa.dic", GRANTHA)


def test_damaged_affix_files_give_words_or_a_clean_error(tmp_path):
    rng, read = random.Random(0), 0
    (tmp_path / "ml.dic").write_text(STEMS, "utf-8")
    for _ in range(300):
        text = list(AFFIXES)
        for _ in range(3):
            text[rng.randrange(len(text))] = rng.choice([*"[]^\\(*-/ \n0", "\nAF 1\n", ""])
        (tmp_path / "ml.aff").write_text("".join(text), "utf-8")
        try:
            read += "മരം" in load_words(tmp_path / "ml.dic", MALAYALAM)
        except InputError as error:
            assert "ml." in str(error)
    assert read > 100


def test_gzip_utf16_and_a_list_in_another_script(tmp_path):
    path = tmp_path / "words.gz"
    path.write_bytes(gzip.compress("മല\r\nകടൽ\r\n".encode("utf-16")))
    assert load_words(path, MALAYALAM).words == ["കടൽ", "മല"]
    with pytest.raises(InputError, match="no word in it is in Ethiopic"):
        load_words(path, ETHIOPIC)


def test_the_systems_list(tmp_path, monkeypatch):
    monkeypatch.setenv("DICPATH", str(tmp_path))
    (tmp_path / "ml_IN.dic").write_text("1\nമല\n", "utf-8")
    assert find_words(None, MALAYALAM).words == ["മല"]
