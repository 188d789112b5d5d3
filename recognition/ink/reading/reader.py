"""Reading lines of ink into text."""

from dataclasses import dataclass

from recognition.ink.auto.recogniser import AutoRecogniser
from recognition.ink.auto.shipped import shipped_recogniser
from recognition.ink.reading.groups import possible_groups
from recognition.ink.reading.guesses import guess_shapes, placed
from recognition.ink.reading.layout import Line, find_lines
from recognition.ink.reading.search import Spelling, spellings
from recognition.ink.sample import Ink
from recognition.scripts.inventory import GRANTHA, Script, get_script
from recognition.scripts.transliteration import transliterate
from recognition.scripts.wordlist import WordList
from recognition.support.errors import UsageError

_OFFERED = 5
_TARGETS = ("malayalam", "malayalam-traditional")


@dataclass(frozen=True)
class ReadSymbol:
    """One symbol of a word that was read.

    Args:
        label: The symbol, as Unicode text.
        confidence: From 0 to 1, in the shape alone.
        strokes: Its strokes, as indices into `Ink.strokes`.
    """

    label: str
    confidence: float
    strokes: tuple[int, ...]


@dataclass(frozen=True)
class ReadWord:
    """One word that was read.

    Args:
        text: The best reading, in Unicode order.
        doubtful: A part of it is like no known symbol, or a sign in it fits no letter.
        alternatives: Up to five other readings, best first.
        symbols: Its symbols as they stand on the line, from left to right.
    """

    text: str
    doubtful: bool
    alternatives: tuple[str, ...]
    symbols: tuple[ReadSymbol, ...]


@dataclass(frozen=True)
class Reading:
    """The text of some lines of ink.

    Args:
        text: The lines, converted if that was asked for. All else is in the script as written.
        written: The lines before any conversion.
        words: The words in reading order.
        completions: Up to five listed words that start as the last word does.
    """

    text: str
    written: str
    words: tuple[ReadWord, ...]
    completions: tuple[str, ...]


def read_text(
    ink: Ink,
    script: str,
    recogniser: AutoRecogniser | None = None,
    words: WordList | None = None,
    to: str | None = None,
    break_words: bool = False,
) -> Reading:
    """The text of one or more lines, with the shipped model unless another is given.

    For Grantha, `to` ("malayalam" or "malayalam-traditional") also converts it, and `break_words`
    lets the word list part what was written without spaces.
    """
    rules = get_script(script)
    check_conversion(script, to, break_words, words)
    recogniser = recogniser or shipped_recogniser(script)
    lines = [_read_line(line, recogniser, rules, words) for line in find_lines(ink)]
    text = "\n".join(" ".join(word[0].composition.text for word in line) for line in lines)
    last = lines[-1][-1][0].composition
    start = last.settled if last.waiting else last.text
    return Reading(
        transliterate(text, to, words, break_words) if to else text,
        text,
        tuple(_word(word) for line in lines for word in line),
        tuple(words.completions(start, _OFFERED)) if words and start else (),
    )


def check_conversion(
    script: str, to: str | None, break_words: bool, words: WordList | None
) -> None:
    if to and (get_script(script) is not GRANTHA or to not in _TARGETS):
        raise UsageError(f"--to converts Grantha ink only, to {' or '.join(_TARGETS)}.")
    if break_words and not (to and words):
        raise UsageError("--break-words needs --to and a word list. Give one with --words FILE.")


def _read_line(
    line: Line, recogniser: AutoRecogniser, script: Script, words: WordList | None
) -> list[list[Spelling]]:
    """Shapes alone give a first reading, which shows where the line runs and how high it is."""
    by_word = [guess_shapes(possible_groups(word, line), recogniser) for word in line.words]
    first = [guess for word in by_word for guess in spellings(word, script, None)[0].guesses]
    return [spellings(placed(word, first, recogniser, script), script, words) for word in by_word]


def _word(found: list[Spelling]) -> ReadWord:
    best, *others = found
    return ReadWord(
        best.composition.text,
        not (best.composition.well_formed and all(guess.is_known for guess in best.guesses)),
        tuple(other.composition.text for other in others if not other.composition.faults)[
            :_OFFERED
        ],
        tuple(
            ReadSymbol(guess.label, guess.confidence, tuple(sorted(guess.group.whole.strokes)))
            for guess in best.guesses
        ),
    )
