"""The points of one InkML trace: channels, units and difference coding."""

import re
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.movements import Movement
from recognition.ink.formats.values import (
    DECIMAL,
    MAX_VALUE,
    Malformed,
    full_scale,
    number,
    quoted,
    resolution,
)
from recognition.ink.formats.xml_tree import Element

# Values need no space between them where a sign or a prefix shows the break.
_VALUE = re.compile(
    rf"""\s*(?:([!'"])\s*)?((?:[-+]\s*)?(?:{DECIMAL}|#[0-9A-Fa-f]{{1,12}})|[TF*?])"""
)
_INCHES = {"in": 1, "m": 1 / 0.0254, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72, "pc": 1 / 6}
_INCHES["himetric"] = 1 / 2540


@dataclass(frozen=True)
class TraceFormat:
    """`scales` take X, Y and T to equal units across and down, and seconds."""

    channels: tuple[str, ...] = ("X", "Y")
    optional: int = 0
    scales: tuple[float, float, float] = (1.0, 1.0, 0.001)
    points_per_inch: float | None = None
    full_pressure: float | None = None

    @classmethod
    def of(cls, element: Element, source: Element | None) -> "TraceFormat":
        optional = [c for group in element.all("intermittentChannels") for c in group.children]
        regular = {c.attributes.get("name", "").upper(): c for c in element.all("channel")}
        if not {"X", "Y"} <= regular.keys() or len(regular) < len(element.all("channel")):
            raise Malformed(element.line, "the traceFormat needs one X and one Y channel")
        across, down = _per_inch(regular["X"], source), _per_inch(regular["Y"], source)
        x, y = (-1.0 if regular[c].attributes.get("orientation") == "-ve" else 1.0 for c in "XY")
        in_seconds = "T" in regular and regular["T"].attributes.get("units") == "s"
        scales = (x, y * (across / down if across and down else 1), 1 if in_seconds else 0.001)
        highest = regular["F"].attributes.get("max", "0") if "F" in regular else "0"
        full_pressure = full_scale(highest.strip(), element.line)
        return cls(tuple(regular), len(optional), scales, across or down, full_pressure)


def _per_inch(channel: Element, source: Element | None) -> float | None:
    for stated in source.descendants() if source else ():
        given = stated.attributes
        if given.get("name") == "resolution" and given.get("channel") == channel.attributes["name"]:
            inches = _INCHES.get(given.get("units", "").removeprefix("1/"))
            value = resolution(given.get("value", "").strip(), stated.line)
            return value / inches if value and inches else None
    inches = _INCHES.get(channel.attributes.get("units", ""))
    return 1 / inches if inches else None


def trace_points(trace: Element, layout: TraceFormat) -> Movement:
    """x, y and, where there are T and F channels, seconds and pressure."""
    rows, lines = _rows(trace, layout)
    columns = [
        _column([row[layout.channels.index(name)] for row in rows], lines) * scale
        for name, scale in zip("XYT", layout.scales, strict=True)
        if name in layout.channels
    ]
    points = np.column_stack(columns) + 0.0
    if not (np.abs(points[:, :2]) <= MAX_VALUE).all():
        raise Malformed(trace.line, "the trace has a position that is unknown or too large")
    if "T" in layout.channels:
        points[:, 2] += number(trace.attributes.get("timeOffset", "0").strip(), trace.line) / 1000
    pressure = None
    if "F" in layout.channels:
        pressure = _column([row[layout.channels.index("F")] for row in rows], lines)
    return Movement(points, trace.attributes.get("type") != "penUp", pressure)


def _rows(trace: Element, layout: TraceFormat) -> tuple[list[list[tuple[str, str]]], list[int]]:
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
        if not 0 <= len(row) - len(layout.channels) <= layout.optional:
            channels = " ".join(layout.channels)
            raise Malformed(start, f"{quoted(text)} does not fit the channels {channels}")
        rows.append(row)
        lines.append(start)
    return rows, lines


def _column(values: list[tuple[str, str]], lines: list[int]) -> Array:
    """A prefix holds until the next: ! for values, ' for differences, " for theirs in turn."""
    column: list[float] = []
    order, given, position, velocity = "!", 0.0, 0.0, 0.0
    for (prefix, text), line in zip(values, lines, strict=True):
        order = prefix or order
        if not column and (order != "!" or text == "*"):
            raise Malformed(line, "the trace starts with a difference instead of a position")
        if text != "*":
            given = _value(text, line)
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


def _value(text: str, line: int) -> float:
    if text == "?":
        return np.nan
    text = "".join(text.split())
    return int(text.replace("#", ""), 16) if "#" in text else number(text, line)
