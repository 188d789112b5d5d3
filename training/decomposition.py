"""Unicode text as the symbols that a writer puts on the line, from left to right."""

import re
import unicodedata
from collections.abc import Container
from functools import cache

from recognition.scripts.composition import role
from recognition.scripts.inventory import GRANTHA, REPHA, Script
from recognition.scripts.spelling import grantha, plain_spelling

_SYLLABLE = "(?P<cluster>[ക-ഹ](?:്[ക-ഹ])*)(?P<vowel>[ാ-ൌൗൢൣ]?)|."
_GRANTHA_STACK_HEIGHT = 3


def decompose(text: str, script: Script, available: Container[str] | None = None) -> list[str]:
    """The reverse of `compose`.

    Conjuncts, merged forms and long vowels are taken whole if they are in `available`, and are
    otherwise written with basic symbols. The default is the reformed script with its conjuncts.
    """
    if not script.virama:
        return list(text)
    available = _usual(script) if available is None else available
    pattern = grantha(_SYLLABLE) if script is GRANTHA else _SYLLABLE
    text = plain_spelling(unicodedata.normalize("NFC", text))
    labels: list[str] = []
    for match in re.finditer(pattern, text, re.DOTALL):
        if match["cluster"]:
            consonants = match["cluster"].split(script.virama)
            labels += _syllable(consonants, match["vowel"], script, available)
        else:
            whole = match[0]
            labels += [whole] if whole in available else script.written_as.get(whole, [whole])
    return labels


@cache
def _usual(script: Script) -> frozenset[str]:
    return frozenset(s.label for s in script.symbols if s.basic or s.kind == "conjunct")


def _syllable(
    consonants: list[str], vowel: str, script: Script, available: Container[str]
) -> list[str]:
    parts = script.written_as.get(vowel, tuple(vowel))
    left = [part for part in parts if role(part, script) == "left"]
    right = [part for part in parts if part not in left]
    if script is GRANTHA:
        return _grantha_syllable(consonants, left, right, available)
    if vowel and (merged := "്".join(consonants) + vowel) in available:
        return [merged]
    *before, last = pieces = _pieces(consonants, script, available)
    signs: list[str] = []
    for letter in "യവര":
        if last == letter and before and not (letter == "ര" and before[-1].endswith("ര")):
            signs.insert(0, f"്{letter}")
            *before, last = pieces = pieces[:-1]
    ra = [sign for sign in signs if sign == "്ര"]
    # Where the virama shows, the left-side signs stand before the last letter only.
    shown = [label for piece in before for label in (piece, "്")]
    return [*shown, *left, *ra, last, *(sign for sign in signs if sign not in ra), *right]


def _grantha_syllable(
    consonants: list[str], left: list[str], right: list[str], available: Container[str]
) -> list[str]:
    ra, ya = grantha("ര"), grantha("യ")
    repha = [REPHA] if len(consonants) > 1 and consonants[0] == ra else []
    pieces = _pieces(consonants[len(repha) :], GRANTHA, available)
    ya_sign = [GRANTHA.stacked(pieces.pop())] if len(pieces) > 1 and pieces[-1] == ya else []
    ra_sign = [GRANTHA.stacked(pieces.pop())] if len(pieces) > 1 and pieces[-1] == ra else []
    # What does not fit in one stack stands before it, with the virama showing.
    start = max(0, len(pieces) - _GRANTHA_STACK_HEIGHT)
    shown = [label for piece in pieces[:start] for label in (piece, GRANTHA.virama)]
    if shown and repha:
        shown, repha = [shown[0], REPHA, *shown[1:]], []
    top, *below = pieces[start:]
    # The signs of i and ii hold on to the letter; the others follow the consonant signs.
    close = [sign for sign in right if sign in grantha("ിീ")]
    stack = [top, *close, *map(GRANTHA.stacked, below)]
    return [*shown, *left, *stack, *ra_sign, *repha, *ya_sign, *right[len(close) :]]


def _pieces(consonants: list[str], script: Script, available: Container[str]) -> list[str]:
    """A cluster as the longest conjuncts at hand, taken from its end."""
    pieces: list[str] = []
    while consonants:
        tails = (script.virama.join(consonants[at:]) for at in range(len(consonants) - 1))
        pieces.insert(0, next((tail for tail in tails if tail in available), consonants[-1]))
        consonants = consonants[: -(len(pieces[0]) + 1) // 2]
    return pieces
