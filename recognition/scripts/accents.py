"""Vedic accents, which stand inside a word and change nothing of its spelling."""

import re
from collections.abc import Callable

# Those that Grantha shares with Devanagari, the Vedic Extensions, and the Samavedic marks.
ACCENTS = (
    "\u0951-\u0954\u1cd0-\u1cd2\u1cd4-\u1ce8\u1ced\u1cf4\u1cf7-\u1cf9\u20f0\ua8e0-\ua8f1"
    "\u0305\u030d\u030e\U00011366-\U0001136c\U00011370-\U00011374"
)
ACCENT = re.compile(f"[{ACCENTS}]")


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
