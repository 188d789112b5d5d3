"""The 26 primitives, and the string of them that spells each of 44 Malayalam letters."""

from collections.abc import Mapping

# Direction categories, in the source's own digits.
FALLING, RISING, LEVEL = "0", "1", "2"

DIRECTION = {
    **dict.fromkeys("aefgxlnrszu", RISING),
    **dict.fromkeys("bdhijpqkmotvwy", FALLING),
    "c": LEVEL,
}

# fmt: off
STRINGS = {
    "അ": "aiadeba", "ആ": "aiadebaj", "ഇ": "badejc", "ഉ": "bajc", "ഋ": "gqxh", "എ": "abcfpab",
    "ഏ": "abcfpai", "ഒ": "bai", "ക": "abstab", "ഖ": "badcf", "ഗ": "hrb", "ഘ": "abclmcf",
    "ങ": "badei", "ച": "ajcf", "ഛ": "ajcaba", "ജ": "badejrba", "ഝ": "abaknog", "ഞ": "badebab",
    "ട": "gqa", "ഠ": "hgh", "ഡ": "aknog", "ഢ": "aknogh", "ണ": "badedeb", "ത": "abab",
    "ഥ": "pclm", "ദ": "ai", "ധ": "hnog", "ന": "abab", "പ": "abcf", "ഫ": "abclm",
    "ബ": "badebcf", "ഭ": "aw", "മ": "abcu", "യ": "abakg", "ര": "aba", "ല": "clmcf",
    "വ": "abcf", "ശ": "hrba", "ഷ": "abcftsd", "സ": "adekg", "ഹ": "abcab", "ള": "bavc",
    "ഴ": "yzq", "റ": "ab",
}
# fmt: on

REFERENCE = {label: "".join(map(DIRECTION.__getitem__, text)) for label, text in STRINGS.items()}
"""The direction categories that a rightly cut letter has."""


def still_possible(prefix: str, strings: Mapping[str, str] = STRINGS) -> list[str]:
    return [label for label, text in strings.items() if text.startswith(prefix)]


def predictable_at(label: str, strings: Mapping[str, str] = STRINGS) -> int:
    """How many primitives leave only this letter; all of them if that takes the pen's lifting."""
    text = strings[label]
    counts = range(1, len(text))
    return next((n for n in counts if still_possible(text[:n], strings) == [label]), len(text))


def ideal_saving(label: str, strings: Mapping[str, str] = STRINGS) -> float:
    """The source's reduction in writing time, (A - B) / A: it takes primitives as equally long."""
    return 1 - predictable_at(label, strings) / len(strings[label])


def arrows(directions: str) -> str:
    return directions.translate(str.maketrans({FALLING: "↓", RISING: "↑", LEVEL: "→"}))
