"""Text files of three columns, one sample each, as four kinds of pen and tablet write them."""

import re
from itertools import islice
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
_READ = {"x", "y", *_HEADINGS}
_PEN_DOWN_PRESSURE = 99
_MOST_TITLE_LINES = 10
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


def is_heading(names: list[str]) -> bool:
    lower = set(map(str.lower, names))
    return {"x", "y"} <= lower and not lower.isdisjoint(_HEADINGS)


def title_lines(text: str) -> int | None:
    """How many lines stand above the heading, or None if there is no heading before the points."""
    filled = ((at, row) for at, row in enumerate(map(fields, text.split("\n"))) if row)
    for count, values in islice(filled, _MOST_TITLE_LINES + 1):
        if is_heading(values):
            return count
        if all(map(NUMBER.fullmatch, values)):
            break
    return None


def parse(text: str, name: str, layout: str | None) -> tuple[list[Ink], bool]:
    """The sample with y as the file has it, and whether that is upwards."""
    table, lines, heading = _table(text)
    if not lines:
        return [], False
    beside = {_HEADINGS[n]: table[:, heading.index(n)] for n in reversed(_HEADINGS) if n in heading}
    if heading:
        table, named = _by_heading(table, heading)
        layout = layout or named
    layout = layout or _layout(table, lines)
    runs = _stroke_rows(table, lines, layout)
    points = table[:, :2] if layout.startswith("x-y") else table[:, 1:]
    if (times := table[:, 2] if layout == "x-y-time" else beside.get("x-y-time")) is not None:
        points = np.column_stack([points, _in_seconds(times)])
    force = beside.get("x-y-pressure")
    # A column of 0 and one other value is only a switch.
    measured = force is not None and len(np.unique(force[force > 0])) > 1
    pressure = tuple(force[run] for run in runs) if force is not None and measured else None
    strokes = with_sound_times([points[run] for run in runs]) if runs else ()
    label = writer = None
    if match := _CALICUT_NAME.fullmatch(PurePath(name).name.partition(".")[0]):
        writer, label = match[1].upper(), _CALICUT_CLASSES.get(int(match[2]))
    return [Ink(strokes, label, writer, pressure=pressure)] if strokes else [], LAYOUTS[layout]


def _table(text: str) -> tuple[Array, list[int], list[str]]:
    rows: list[list[float]] = []
    heading: list[str] = []
    lines, budget = [], PointBudget()
    title = title_lines(text) or 0
    for line, row in enumerate(text.split("\n")[title:], title + 1):
        values = fields(row)
        if not values:
            continue
        if not rows and not heading and not any(map(NUMBER.fullmatch, values)):
            heading = [value.lower() for value in values]
            if not is_heading(heading):
                raise Malformed(line, "the heading does not name x, y and pen, pressure or time")
            continue
        if len(values) != (width := len(heading) or 3):
            raise Malformed(line, f"{len(values)} values where there should be {width}")
        budget.spend(1, line)
        values = [v for at, v in enumerate(values) if not heading or heading[at] in _READ]
        rows.append([number(value, line) for value in values])
        lines.append(line)
    return np.array(rows), lines, [name for name in heading if name in _READ]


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


def _stroke_rows(table: Array, lines: list[int], layout: str) -> list[Array]:
    """The numbers of the rows that make each stroke."""
    if layout == "x-y-time":
        return [np.arange(len(table))]
    if layout == "x-y-pressure":
        return _runs(table[:, 2] > 0)
    allowed = (0, 1) if layout == "pen-x-y" else (1, 2, 3)
    if len(wrong := np.flatnonzero(~np.isin(table[:, 0], allowed))):
        raise Malformed(lines[wrong[0]], f"the pen's state is none of {allowed}")
    if layout == "pen-x-y":
        return _runs(table[:, 0] == 1)
    strokes: list[list[int]] = []
    down, points = False, table[:, 1:].tolist()
    for row, state in enumerate(table[:, 0].tolist()):
        if state == 1:
            strokes.append([row])
        elif down and (state == 2 or points[row] != points[row - 1]):
            strokes[-1].append(row)
        down = state == 1 or (down and state == 2)
    return list(map(np.array, strokes))


def _runs(down: Array) -> list[Array]:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], down, [0]])))
    return [np.arange(start, stop) for start, stop in edges.reshape(-1, 2)]


def _in_seconds(times: Array) -> Array:
    """The unit is not recorded. A pen gives tens of points a second, not one."""
    steps = np.diff(np.unique(times))
    return times if len(steps) > 0 and np.median(steps) < 0.5 else times / 1000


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
