"""The points of one InkML trace: difference coding, contact with the surface, and time."""

import re
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.inkml_channels import TraceFormat
from recognition.ink.formats.inkml_context import Context
from recognition.ink.formats.movements import Movement
from recognition.ink.formats.values import DECIMAL, MAX_VALUE, Malformed, number, quoted
from recognition.ink.formats.xml_tree import Element

# Values need no space between them where a sign or a prefix shows the break.
_VALUE = re.compile(
    rf"""\s*(?:([!'"])\s*)?((?:[-+]\s*)?(?:{DECIMAL}|#[0-9A-Fa-f]{{1,12}})|[TF*?])"""
)
_HEXADECIMAL = re.compile(r"[-+]?#[0-9A-Fa-f]{1,12}")
_SWITCH = {"T": 1.0, "F": 0.0}

# Each value's prefix and text.
_Row = list[tuple[str, str]]


@dataclass(frozen=True, eq=False)
class TracePoints:
    """`touching` has a boolean for each point. `evenly_timed` times come from a duration alone."""

    path: Movement
    touching: Array
    evenly_timed: bool


def trace_points(trace: Element, context: Context, placed_in_time: bool) -> TracePoints:
    """x, y, and seconds and pressure where the trace has them.

    A rate or a duration gives times only if the trace is `placed_in_time` among the others.
    """
    layout = context.format
    rows, lines = _rows(trace, layout)
    x, y, times, pressure, switch = (_channel(name, rows, lines, layout) for name in "XYTFS")
    points = np.column_stack([x, y]) * layout.scales[:2] + 0.0  # type: ignore[list-item]
    if not (np.abs(points) <= MAX_VALUE).all():
        raise Malformed(trace.line, "the trace has a position that is unknown or too large")
    start, duration = (_seconds(trace, name) for name in ("timeOffset", "duration"))
    evenly_timed = False
    if times is not None:
        times = _bridged(times) * layout.scales[2] + (0 if layout.time_origin else start)
    elif context.rate and placed_in_time:
        times = start + np.arange(len(points)) / context.rate
    elif "duration" in trace.attributes and placed_in_time:
        times, evenly_timed = start + np.linspace(0, duration, len(points)), True
    if times is not None:
        points = np.column_stack([points, times])
    pressure = None if pressure is None else _bridged(pressure)
    touching = _contact(trace, len(points), switch, pressure)
    return TracePoints(Movement(points, True, pressure), touching, evenly_timed)


def _seconds(trace: Element, attribute: str) -> float:
    return number(trace.attributes.get(attribute, "0").strip(), trace.line) / 1000


def _contact(trace: Element, count: int, switch: Array | None, pressure: Array | None) -> Array:
    kind = trace.attributes.get("type", "penDown")
    if kind not in ("penDown", "penUp", "indeterminate"):
        raise Malformed(trace.line, f"{quoted(kind)} is not a type of trace")
    if kind == "penUp" or not count:
        return np.zeros(count, bool)
    if switch is not None:
        # Until the switch is first reported, the trace's own type stands.
        return np.nan_to_num(_held(switch), nan=kind == "penDown") > 0
    if kind == "penDown":
        return np.ones(count, bool)
    if pressure is None or not np.isfinite(pressure).all():
        problem = "the trace does not say where the pen touched the surface"
        raise Malformed(trace.line, problem, "Export it with the tip switch S, or as penDown.")
    return pressure > 0


def _bridged(values: Array) -> Array:
    """With values that were not given (NaN) interpolated between those that were."""
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else values


def _held(values: Array) -> Array:
    """With each value that was not given (NaN) the same as the last that was."""
    return values[np.maximum.accumulate(np.isfinite(values) * np.arange(len(values)))]


def _channel(name: str, rows: list[_Row], lines: list[int], layout: TraceFormat) -> Array | None:
    if name in layout.regular:
        at = layout.regular.index(name)
        return _column([row[at] for row in rows], lines, name)
    if name not in layout.intermittent:
        return None
    at = len(layout.regular) + list(layout.intermittent).index(name)
    default = layout.intermittent[name]
    last, column = (
        np.nan if default is None else _value(default, lines[0] if lines else 0, name),
        [],
    )
    for row, line in zip(rows, lines, strict=True):
        prefix, text = row[at] if at < len(row) else ("", "*")
        if prefix in ("'", '"'):
            raise Malformed(line, f"the intermittent channel {name} is given as a difference")
        given = np.nan if text == "*" else _value(text, line, name)
        # A clock that is not reported has not stopped.
        column.append(last if text == "*" and name != "T" else given)
        last = last if np.isnan(given) else given
    return np.array(column)


def _rows(trace: Element, layout: TraceFormat) -> tuple[list[_Row], list[int]]:
    rows, lines, line = [], [], trace.line
    for text in trace.text.strip(" \t").split(","):
        start = line + text.count("\n", 0, len(text) - len(text.lstrip()))
        line += text.count("\n")
        text, row, end = text.strip(), [], 0
        while match := _VALUE.match(text, end):
            row.append((match[1], match[2]))
            end = match.end()
        if end < len(text):
            raise Malformed(start, f"{quoted(text)} is not a point")
        if not row:
            continue
        if not 0 <= len(row) - len(layout.regular) <= len(layout.intermittent):
            channels = " ".join(layout.regular)
            raise Malformed(start, f"{quoted(text)} does not fit the channels {channels}")
        rows.append(row)
        lines.append(start)
    return rows, lines


def _column(values: _Row, lines: list[int], name: str) -> Array:
    """A prefix holds until the next: ! for values, ' for differences, " for theirs in turn."""
    column: list[float] = []
    order, given, position, velocity = "!", 0.0, 0.0, 0.0
    for (prefix, text), line in zip(values, lines, strict=True):
        order = prefix or order
        if not column and (order != "!" or text == "*"):
            raise Malformed(line, "the trace starts with a difference instead of a position")
        if text != "*":
            given = _value(text, line, name)
        elif prefix:
            earlier = column[-2] - column[-3] if len(column) > 2 else velocity
            given = {"!": position, "'": velocity, '"': velocity - earlier}[order]
        if order == "!":
            position, velocity = given, (given - position if column else 0.0)
        else:
            velocity = given if order == "'" else velocity + given
            position += velocity
        column.append(position)
    return np.array(column)


def _value(text: str, line: int, channel: str) -> float:
    if channel == "S" and text in _SWITCH:
        return _SWITCH[text]
    if text == "?":
        return np.nan
    text = "".join(text.split())
    return int(text.replace("#", ""), 16) if _HEXADECIMAL.fullmatch(text) else number(text, line)
