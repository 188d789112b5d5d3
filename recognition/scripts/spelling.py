"""Text normalisation: one spelling for chillus, joiners and signs that have several encodings."""

from recognition.scripts.blocks import grantha

ZWNJ, ZWJ = "\u200c", "\u200d"
CHILLUS = {"ണ": "ൺ", "ന": "ൻ", "ര": "ർ", "ല": "ൽ", "ള": "ൾ"}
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
