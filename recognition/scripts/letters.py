"""Grantha letter for letter from and into Malayalam, and from Devanagari."""

import re
import unicodedata

from recognition.scripts.spelling import (
    ACCENT,
    ACCENTS,
    BLOCK_SIZE,
    CHILLUS,
    DEVANAGARI,
    GRANTHA,
    MALAYALAM,
    ZWJ,
    grantha,
    without_accents,
)

_NUKTA, _BINDU_BELOW, _OM, _PLUTA = "\U0001133c", "\U0001133b", "\U00011350", "\U0001135d"
_DOT_BELOW = "\u0323"
_SHORT = "\U00011300"
# The Samavedic marks, which Malayalam takes from the Devanagari Extended block.
_CANTILLATION = dict(
    zip(
        map(chr, [*range(0x11366, 0x1136D), *range(0x11370, 0x11375)]),
        map(chr, [*range(0xA8E0, 0xA8E7), 0xA8EA, 0xA8EC, 0xA8ED, 0xA8F0, 0xA8EE]),
        strict=True,
    )
)
# Grantha has no numerals but those of Tamil.
_NUMERALS = {chr(0x0BE6 + value): chr(0x0D66 + value) for value in range(13)}

_TWINS = {
    chr(GRANTHA + offset): chr(MALAYALAM + offset)
    for offset in [*range(0x3A), *range(0x3D, 0x4E), 0x57, *range(0x60, 0x64)]
    if unicodedata.name(chr(GRANTHA + offset), "")
}
# Dravidian sounds, which Grantha marks with a dot on its nearest letter.
_DOTTED = {
    **{grantha(near) + _NUKTA: letter for near, letter in zip("രളനട", "റഴഩഺ", strict=True)},
    **{grantha(long) + _SHORT: short for long, short in zip("ഏഓേോ", "എഒെൊ", strict=True)},
}
_VEDIC = {"\U0001135e": "\u0d04", "\U0001135f": "\u0d04\u0d04"}

_TO_MALAYALAM = {
    **_TWINS,
    **_DOTTED,
    **_VEDIC,
    **_CANTILLATION,
    **{_NUKTA: _DOT_BELOW, _BINDU_BELOW: _DOT_BELOW, _OM: "ഓം", _PLUTA: "൩"},
}
_DEAD_CONSONANTS = {chillu: letter for letter, chillu in CHILLUS.items()}
_DEAD_CONSONANTS |= {"ൿ": "ക", "ൔ": "മ", "ൕ": "യ", "ൎ": "ര"}
_FROM_MALAYALAM = {
    **{letter: twin for twin, letter in {**_TWINS, **_DOTTED, **_VEDIC, **_NUMERALS}.items()},
    **{dead: grantha(f"{letter}്") for dead, letter in _DEAD_CONSONANTS.items()},
    **{"ൖ": grantha(f"ള{_NUKTA}്"), "ൟ": grantha("ഈ"), "ൗ": grantha("ൌ")},
    **dict.fromkeys("\u0d3b\u0d3c", grantha("്")),
}
_FROM_DEVANAGARI = {
    **{
        chr(DEVANAGARI + offset): _FROM_MALAYALAM[chr(MALAYALAM + offset)]
        for offset in [*range(0x01, 0x3A), *range(0x3D, 0x4E), *range(0x60, 0x64)]
        if chr(MALAYALAM + offset) in _FROM_MALAYALAM and offset != 0x04
    },
    **{"\u093c": _NUKTA, "ॐ": _OM, "\u0951": "", "\u0952": ""},
}
_MARKS_TO_GRANTHA = {_DOT_BELOW: _NUKTA} | {v: k for k, v in _CANTILLATION.items()}

_GRANTHA_BLOCK = f"{chr(GRANTHA)}-{chr(GRANTHA + BLOCK_SIZE - 1)}"
GRANTHA_RUN = re.compile(f"[{_GRANTHA_BLOCK}][{_GRANTHA_BLOCK}{ACCENTS}]*")
MALAYALAM_WORD = re.compile(f"[\u0d00-\u0d7f][\u0d00-\u0d7f{ZWJ}{_DOT_BELOW}{ACCENTS}]*")
_TAMIL_NUMBER = re.compile("(?<![\u0b80-\u0bff])[\u0be6-\u0bf2]+(?![\u0b80-\u0bff])")
_PAIRS = re.compile("|".join(_DOTTED) + "|.")


def malayalam_letters(word: str) -> str:
    """A run of Grantha in Malayalam letters, before any rule of spelling."""
    word = unicodedata.normalize("NFC", word)
    return _PAIRS.sub(lambda match: _TO_MALAYALAM.get(match[0], match[0]), word)


def malayalam_numerals(line: str) -> str:
    """Tamil numerals that stand apart from Tamil words, as Malayalam ones."""
    return _TAMIL_NUMBER.sub(lambda match: match[0].translate(str.maketrans(_NUMERALS)), line)


def to_grantha(text: str) -> str:
    """Malayalam of either orthography as Grantha. All else is unchanged."""
    return MALAYALAM_WORD.sub(lambda match: _grantha_word(match[0]), text)


def _grantha_word(word: str) -> str:
    if without_accents(word) == "ഓം":
        return _OM + "".join(_MARKS_TO_GRANTHA.get(mark, mark) for mark in ACCENT.findall(word))
    word = unicodedata.normalize("NFC", word).replace("ൻ്റ", "ന്റ").replace(f"്{ZWJ}", "്")
    # A lone three after a letter lengthens its vowel; beside other digits it is a number.
    word = re.sub(f"(?<=[അ-ൌൗൠ-ൣ])([{ACCENTS}]*)൩(?![൦-൲])", rf"\1{_PLUTA}", word)
    word = word.replace("\u0d04\u0d04", _FROM_MALAYALAM["\u0d04\u0d04"])
    return "".join(_FROM_MALAYALAM.get(char) or _MARKS_TO_GRANTHA.get(char, char) for char in word)


def grantha_table() -> dict[str, str]:
    """Each Malayalam or Devanagari letter as Grantha, for converting a whole word list at once."""
    return {
        key: value for key, value in (_FROM_MALAYALAM | _FROM_DEVANAGARI).items() if len(key) == 1
    }
