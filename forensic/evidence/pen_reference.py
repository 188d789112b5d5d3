"""Pen input of a reference writer, described whole and in parts, for a calibration."""

from dataclasses import replace

from forensic.evidence import ReferencePage
from forensic.methods.protocol import Method
from forensic.page import Entry
from forensic.pen.opening import pen_writing
from forensic.pen.paths import PenWriting, in_stroke_heights, stroke_runs
from recognition.support.errors import UnsuitableError

_FEWEST_STROKES = 4
_LINES_IN_A_FEW_WORDS = 0.25


def describe_reference(writing: PenWriting, method: Method) -> ReferencePage:
    """The parts are runs of strokes in writing order, each scaled as if it had come alone."""

    def described(part: PenWriting) -> Entry:
        entry = method.describe(part)
        return replace(entry, zones=entry.zones[:0].copy())  # A calibration reads no zones.

    runs = stroke_runs(writing.strokes, 2)
    if len(runs) < 2 or len(writing.strokes) < _FEWEST_STROKES:
        raise UnsuitableError("a reference page needs several words. Give a longer sample.")
    halves = [_part(writing, run) for run in runs]
    by_half, by_line, by_words = (
        tuple(described(part) for part in parts)
        for parts in (
            halves,
            [_middle(half, 1.0) for half in halves],
            [_middle(half, _LINES_IN_A_FEW_WORDS) for half in halves],
        )
    )
    return ReferencePage(described(writing), by_half, by_line, by_words)


def _middle(writing: PenWriting, lines: float) -> PenWriting:
    runs = stroke_runs(writing.strokes, max(1, round(writing.amount / lines)))
    return _part(writing, runs[len(runs) // 2])


def _part(writing: PenWriting, run: slice) -> PenWriting:
    strokes = writing.recorded[run]
    return pen_writing(in_stroke_heights(strokes) or strokes)
