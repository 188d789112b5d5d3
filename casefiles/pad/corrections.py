"""A reading of the pad, with each symbol's candidates and with the user's corrections laid over."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from recognition.candidates import Candidate
from recognition.ink.auto.recogniser import AutoRecogniser
from recognition.ink.reading.reader import Reading, ReadWord
from recognition.ink.sample import Ink
from recognition.scripts.composition import compose
from recognition.scripts.inventory import Script

_CANDIDATES = 6


@dataclass(frozen=True)
class Correction:
    """These strokes are this one symbol, whatever the recogniser makes of them."""

    strokes: tuple[int, ...]
    label: str


@dataclass(frozen=True)
class PadSymbol:
    """`known` is false if its shape is like no symbol, and nobody has said what it is."""

    label: str
    strokes: tuple[int, ...]
    candidates: tuple[Candidate, ...]
    known: bool
    corrected: bool


@dataclass(frozen=True)
class PadReading:
    """`alternatives` and `completions` each stand for the whole of the last word."""

    text: str
    symbols: tuple[PadSymbol, ...]
    doubtful: bool
    alternatives: tuple[str, ...]
    completions: tuple[str, ...] = ()


def corrected(
    reading: Reading,
    ink: Ink,
    corrections: Sequence[Correction],
    script: Script,
    recogniser: AutoRecogniser,
) -> PadReading:
    text, doubtful, touched = "", False, False
    symbols: list[PadSymbol] = []
    rest = f" {reading.written}"
    for word in reading.words:
        # A space or a line end stands before each word. A label of the user's own may hold one too.
        gap, rest = rest[0], rest[1 + len(word.text) :]
        own = _symbols(word, ink, corrections, recogniser)
        symbols += own
        if [(s.label, s.strokes) for s in own] == [(s.label, s.strokes) for s in word.symbols]:
            composed = word.text
        else:
            composed = compose([symbol.label for symbol in own], script).text
        touched = not own or any(symbol.corrected for symbol in own)
        doubtful |= not all(symbol.known for symbol in own) if touched else word.doubtful
        text += gap + composed if own else ""
    alternatives = () if touched else reading.words[-1].alternatives
    return PadReading(text.strip(), tuple(symbols), doubtful, alternatives)


def _symbols(
    word: ReadWord, ink: Ink, corrections: Sequence[Correction], recogniser: AutoRecogniser
) -> list[PadSymbol]:
    taken = {stroke for each in corrections for stroke in each.strokes}
    groups: list[tuple[tuple[int, ...], str | None, bool]] = []
    for symbol in word.symbols:
        here = [(c.strokes, c.label, True) for c in corrections if c.strokes[0] in symbol.strokes]
        # More writing can regroup the strokes; what a correction leaves over is read by itself.
        if rest := tuple(stroke for stroke in symbol.strokes if stroke not in taken):
            groups += sorted(
                [*here, (rest, symbol.label if rest == symbol.strokes else None, False)],
                key=lambda group: min(ink.strokes[at][:, 0].min() for at in group[0]),
            )
        else:
            groups += here
    parts = [replace(ink, strokes=tuple(ink.strokes[at] for at in group[0])) for group in groups]
    return [
        PadSymbol(
            label or found.candidates[0].label,
            strokes,
            found.candidates,
            by_hand or not found.rejection,
            by_hand,
        )
        for (strokes, label, by_hand), found in zip(
            groups, recogniser.recognize(parts, _CANDIDATES), strict=True
        )
    ]
