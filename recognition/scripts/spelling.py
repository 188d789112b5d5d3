"""Text normalisation for Devanagari, Malayalam and Grantha, whose Unicode blocks share a layout.

Chillus, joiners and signs that have several encodings get one spelling. Vedic accents stand inside
a word and change nothing of its spelling.
"""

import re
from collections.abc import Callable

DEVANAGARI, MALAYALAM, GRANTHA = 0x0900, 0x0D00, 0x11300
BLOCK_SIZE = 0x80

ZWNJ, ZWJ = "\u200c", "\u200d"
CHILLUS = {"ണ": "ൺ", "ന": "ൻ", "ര": "ർ", "ല": "ൽ", "ള": "ൾ"}

# Those that Grantha shares with Devanagari, the Vedic Extensions, and the Samavedic marks.
ACCENTS = (
    "\u0951-\u0954\u1cd0-\u1cd2\u1cd4-\u1ce8\u1ced\u1cf4\u1cf7-\u1cf9\u20f0\ua8e0-\ua8f1"
    "\u0305\u030d\u030e\U00011366-\U0001136c\U00011370-\U00011374"
)
ACCENT = re.compile(f"[{ACCENTS}]")


def grantha(text: str) -> str:
    """The Grantha twin of each Malayalam character: few editors can show Grantha in source code."""
    return re.sub("[\u0d00-\u0d7f]", lambda char: chr(ord(char[0]) - MALAYALAM + GRANTHA), text)


# Escaped, because the spellings look alike. Au has two signs, and each script a usual one.
_SIGNS = {
    "\u0d46\u0d3e": "\u0d4a",
    "\u0d47\u0d3e": "\u0d4b",
    "\u0d46\u0d57": "\u0d57",
    "\u0d4c": "\u0d57",
    grantha("\u0d47\u0d3e"): grantha("\u0d4b"),
    grantha("\u0d47\u0d57"): grantha("\u0d4c"),
    grantha("\u0d57"): grantha("\u0d4c"),
}


def plain_spelling(text: str) -> str:
    """Chillus as single characters, one form of nta, and no joiners."""
    for consonant, chillu in CHILLUS.items():
        text = text.replace(f"{consonant}്{ZWJ}", chillu)
    text = text.replace(ZWJ, "").replace(ZWNJ, "")
    return text.replace("ൻ്റ", "ന്റ").replace("ൻറെ", "ന്റെ").replace("ൻെറ", "ന്റെ")


def lookup_spelling(text: str) -> str:
    """As `plain_spelling`, and the two-part signs in one form, so that word lists can match."""
    text = plain_spelling(text)
    for spelling, usual in _SIGNS.items():
        text = text.replace(spelling, usual)
    return text


def without_accents(text: str) -> str:
    return ACCENT.sub("", text)


def letter_places(text: str) -> list[int]:
    """The index in `text` of each character that is no accent, and then its length."""
    return [*(at for at, char in enumerate(text) if not ACCENT.match(char)), len(text)]


def sub_past_accents(
    pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str], word: str
) -> str:
    """`pattern.sub` as if the word had no accents. Those within a match follow its replacement."""
    if not ACCENT.search(word):
        return pattern.sub(replacement, word)
    places, pieces, done = letter_places(word), [], 0
    for match in pattern.finditer(without_accents(word)):
        start, stop = places[match.start()], places[match.end()]
        pieces += [word[done:start], replacement(match), *ACCENT.findall(word[start:stop])]
        done = stop
    return "".join(pieces) + word[done:]
