"""Beam search through a word's lattice, under the script's rules and a lexicon."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from recognition.ink.reading.guesses import Guess
from recognition.scripts.composition import Composition, compose
from recognition.scripts.inventory import Script
from recognition.scripts.wordlist import WordList

_BEAM = 16
# Log-scale costs. A word that the list lacks still wins if its shapes are clearly better.
_MISPLACED_SIGN = 5.0
_UNFINISHED = 2.5
_UNLISTED = 3.0
_DIGIT_BY_LETTER = 3.0

# Both passes over a line, and a pad at every stroke, meet the same runs of labels again.
_composed = lru_cache(2**15)(compose)


@dataclass(frozen=True, eq=False)
class Spelling:
    guesses: tuple[Guess, ...]
    composition: Composition
    ink_score: float
    score: float


def spellings(guesses: Sequence[Guess], script: Script, words: WordList | None) -> list[Spelling]:
    """Readings of the whole word with different texts, best first. There is always one."""
    ending_at = defaultdict(list)
    for guess in guesses:
        ending_at[guess.group.stop].append(guess)
    end = max(ending_at)
    beams = {0: [Spelling((), compose([], script), 0.0, 0.0)]}
    for stop in range(1, end + 1):
        steps = [(last, guess) for guess in ending_at[stop] for last in beams[guess.group.start]]
        steps.sort(key=lambda step: -step[0].score - step[1].score)
        longer = [_extended(*step, script, words, stop == end) for step in steps[: 3 * _BEAM]]
        best: dict[str, Spelling] = {}
        for spelling in sorted(longer, key=lambda spelling: -spelling.score):
            best.setdefault(spelling.composition.text, spelling)
        beams[stop] = list(best.values())[:_BEAM]
    return beams[end]


def _extended(
    last: Spelling, guess: Guess, script: Script, words: WordList | None, is_whole: bool
) -> Spelling:
    guesses = (*last.guesses, guess)
    composition = _composed(tuple(each.label for each in guesses), script)
    ink_score = last.ink_score + guess.score
    if last.guesses and last.guesses[-1].label.isdigit() != guess.label.isdigit():
        ink_score -= _DIGIT_BY_LETTER
    score = ink_score - _MISPLACED_SIGN * composition.faults
    if is_whole:
        score -= _UNFINISHED * composition.waiting
    if words and not is_whole:
        score -= _UNLISTED * (not words.has_prefix(composition.settled))
    elif words and composition.text not in words:
        # The start of a listed word may be one that is still being written.
        score -= _UNLISTED * (0.7 if words.has_prefix(composition.text) else 1.0)
    return Spelling(guesses, composition, ink_score, score)
