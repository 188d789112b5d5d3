"""Text files of three columns, one sample each, as four kinds of pen and tablet write them."""

import re
from pathlib import PurePath

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.values import (
    NUMBER,
    Malformed,
    PointBudget,
    digits,
    flipped,
    number,
    rows_with_milliseconds,
    with_sound_times,
)
from recognition.ink.sample import Ink
from recognition.support.errors import InputError

# Whether y grows upwards. Only the touch screen gives screen coordinates.
LAYOUTS = {"pen-x-y": True, "state-x-y": True, "x-y-time": False, "x-y-pressure": True}
# What a heading may call the column beside x and y. The first that a file has is used.
_HEADINGS = {
    **dict.fromkeys(["pen", "state"], "state"),
    **dict.fromkeys(["z", "p", "pressure"], "x-y-pressure"),
    **dict.fromkeys(["t", "time", "timestamp"], "x-y-time"),
}
_PEN_DOWN_PRESSURE = 99
# The Calicut data set names a file by writer, character and sample.
_CALICUT_NAME = re.compile(r"(W\d{3})C(\d{3})S\d{3}", re.IGNORECASE)
_CALICUT_CLASSES = dict(enumerate("അആഇഉഋഎഏഒകഖഗഘങചഛജഝഞടഠഡഢണതഥദധനപഫബഭമയരലവശഷസഹളഴറ", 1))


def fields(row: str) -> list[str]:
    """Beside semicolons or tabs, a comma is a spreadsheet's decimal mark."""
    # A remark has a space after its #, which a spreadsheet's #N/A has not.
    row = re.sub(r"#(\s.*|$)", "", row).replace('"', " ").strip()
    if ";" in row or "\t" in row:
        row = re.sub(r"(?<=\d),(?=\d)", ".", row)
    return row.replace(",", " ").replace(";", " ").split()


def parse(text: str, name: str, layout: str | None) -> tuple[list[Ink], bool]:
    """The sample with y as the file has it, and whether that is upwards."""
    table, lines, heading = _table(text)
    if not lines:
        return [], False
    if heading:
        table, named = _by_heading(table, heading)
        layout = layout or named
    layout = layout or _layout(table, lines)
    strokes = _strokes(table, lines, layout)
    label = writer = None
    if match := _CALICUT_NAME.fullmatch(PurePath(name).name.partition(".")[0]):
        writer, label = match[1].upper(), _CALICUT_CLASSES.get(int(match[2]))
    return [Ink(with_sound_times(strokes), label, writer)] if strokes else [], LAYOUTS[layout]


def _table(text: str) -> tuple[Array, list[int], list[str]]:
    rows: list[list[float]] = []
    heading: list[str] = []
    lines, budget = [], PointBudget()
    for line, row in enumerate(text.split("\n"), 1):
        values = fields(row)
        if not values:
            continue
        if not rows and not heading and not any(map(NUMBER.fullmatch, values)):
            heading = [value.lower() for value in values]
            if not {"x", "y"} <= set(heading) or _HEADINGS.keys().isdisjoint(heading):
                raise Malformed(line, "the heading does not name x, y and pen, pressure or time")
            continue
        if len(values) != (width := len(heading) or 3):
            raise Malformed(line, f"{len(values)} values where there should be {width}")
        budget.spend(1, line)
        rows.append([number(value, line) for value in values])
        lines.append(line)
    return np.array(rows), lines, heading


def _by_heading(table: Array, heading: list[str]) -> tuple[Array, str]:
    """The three columns in their layout's order, and that layout."""
    third = next(name for name in _HEADINGS if name in heading)
    x, y, other = (table[:, heading.index(name)] for name in ("x", "y", third))
    if _HEADINGS[third] != "state":
        return np.column_stack([x, y, other]), _HEADINGS[third]
    return np.column_stack([other, x, y]), "state-x-y" if other.max() > 1 else "pen-x-y"


def _layout(table: Array, lines: list[int]) -> str:
    first, last = set(table[:, 0].tolist()), table[:, 2]
    switched = set(last.tolist()) <= {0, _PEN_DOWN_PRESSURE} and last.any()
    flags = "pen-x-y" if first <= {0, 1} else "state-x-y" if first <= {1, 2, 3} else None
    if flags and 1 in first:
        if switched:
            raise _ambiguous(lines[0], "either outer column may be the pen's state", flags)
        return flags
    going_back = np.flatnonzero(np.diff(last) < 0)
    steady = len(last) > 1 and last[0] > 0 and not np.ptp(last)
    if not (switched or steady or len(going_back)):
        return "x-y-time"
    if last.min() >= 0 and (switched or (table[:, 1] <= 0).all()):
        return "x-y-pressure"
    line = lines[going_back[0] + 1 if len(going_back) else 0]
    raise _ambiguous(line, "the third column is neither a running time nor 0 and 99", "x-y-time")


def _ambiguous(line: int, problem: str, other: str) -> Malformed:
    remedy = f"Say which with 'kaippada ink convert --from {other}' or '--from x-y-pressure'."
    return Malformed(line, problem, remedy)


def _strokes(table: Array, lines: list[int], layout: str) -> list[Array]:
    if layout == "x-y-time":
        times = table[:, 2]
        # The unit is not recorded. A pen gives tens of points a second, not one.
        steps = np.diff(np.unique(times))
        in_seconds = len(steps) > 0 and np.median(steps) < 0.5
        return [np.column_stack([table[:, :2], times if in_seconds else times / 1000])]
    if layout == "x-y-pressure":
        return _runs(table[:, :2], table[:, 2] > 0)
    allowed = (0, 1) if layout == "pen-x-y" else (1, 2, 3)
    if len(wrong := np.flatnonzero(~np.isin(table[:, 0], allowed))):
        raise Malformed(lines[wrong[0]], f"the pen's state is none of {allowed}")
    if layout == "pen-x-y":
        return _runs(table[:, 1:], table[:, 0] == 1)
    strokes: list[list[list[float]]] = []
    down = False
    for state, *point in table.tolist():
        if state == 1:
            strokes.append([point])
        elif down and (state == 2 or point != strokes[-1][-1]):
            strokes[-1].append(point)
        down = state == 1 or (down and state == 2)
    return [np.array(stroke) for stroke in strokes]


def _runs(points: Array, down: Array) -> list[Array]:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], down, [0]])))
    return [points[start:stop] for start, stop in edges.reshape(-1, 2)]


def encode(ink: Ink, layout: str) -> str:
    if layout == "x-y-time":
        if len(ink.strokes) > 1:
            raise InputError(
                f"x-y-time cannot mark pen lifts, and a sample has {len(ink.strokes)} strokes. "
                "Convert to another format."
            )
        untimed = " 0" * (3 - ink.strokes[0].shape[1])
        return "".join(f"{row}{untimed}\n" for row in rows_with_milliseconds(ink.strokes[0]))
    rows = []
    for stroke in ink.strokes:
        points = [f"{digits(x)} {digits(y)}" for x, y in flipped(stroke)[:, :2].tolist()]
        if layout == "x-y-pressure":
            rows += [f"{point} {_PEN_DOWN_PRESSURE}" for point in points] + [f"{points[-1]} 0"]
        elif layout == "pen-x-y":
            rows += [f"1 {point}" for point in points] + [f"0 {points[-1]}"]
        else:
            rows += [f"1 {points[0]}", *(f"2 {point}" for point in points[1:]), f"3 {points[-1]}"]
    return "\n".join(rows) + "\n"
