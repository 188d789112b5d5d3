"""The text files of two signature tablets: those of the SVC2004 and the SUSIG collections."""

import re
from collections.abc import Iterator

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.columns import fields
from recognition.ink.formats.values import (
    NUMBER,
    Malformed,
    Movement,
    PointBudget,
    ink_of,
    number,
    quoted,
)
from recognition.ink.sample import Ink

FORMATS = ("svc", "susig")
_SUSIG_HEADING = ["x", "y", "tstamp", "pres.", "endpts"]
# The first task of SVC2004 has no azimuth, altitude or pressure.
_SVC_WIDTHS = (4, 7)
_SVC_FULL_PRESSURE, _SUSIG_FULL_PRESSURE = 1023.0, 255.0

_Row = tuple[int, list[str]]


def format_of(head: str) -> str | None:
    """Which tablet's file starts like this, if any."""
    rows = [values for _, values in _rows(head)][:2]
    if rows and [name.lower() for name in rows[0]] == _SUSIG_HEADING:
        return "susig"
    counted = len(rows) == 2 and len(rows[0]) == 1 and len(rows[1]) in _SVC_WIDTHS
    return "svc" if counted and all(map(NUMBER.fullmatch, rows[0] + rows[1])) else None


def parse(text: str, format: str) -> tuple[list[Ink], bool]:
    """The signature with y as the file has it, and whether that is upwards."""
    rows = list(_rows(text))
    if not rows:
        return [], False
    return (_svc(rows), True) if format == "svc" else (_susig(rows), False)


def _svc(rows: list[_Row]) -> list[Ink]:
    """x, y, milliseconds and buttons, then perhaps azimuth, altitude and pressure."""
    table = _table(rows[0], rows[1:], _SVC_WIDTHS, flag=3, states=8)
    if not len(table):
        return []
    # The lowest bit is the tip; the others are the barrel's buttons. The tip reads 0 on the first
    # point of a stroke, which already has pressure; only a 0 without pressure is a lifted pen.
    released = table[:, 3] % 2 == 0
    if table.shape[1] == 7:
        pressure, lifted = table[:, 6], released & (table[:, 6] == 0)
    else:
        pressure, lifted = None, released & np.append(released[1:], True)
    path = Movement(_points(table), True, pressure)
    movements = [
        part
        for span in _spans(np.flatnonzero(released), len(table))
        for part in path[span].split_by_contact(~lifted[span])
    ]
    return _signature(movements, _SVC_FULL_PRESSURE)


def _susig(rows: list[_Row]) -> list[Ink]:
    """x, y, milliseconds, pressure, and 1 on the last point of a stroke."""
    if len(rows) < 2 or rows[1][1][0].lower() != "datasize:":
        raise Malformed(rows[:2][-1][0], "'DataSize:' and the number of points should follow")
    table = _table((rows[1][0], rows[1][1][1:]), rows[2:], (5,), flag=4, states=2)
    if not len(table):
        return []
    path = Movement(_points(table), True, table[:, 3])
    spans = _spans(np.flatnonzero(table[:, 4]) + 1, len(table))
    return _signature([path[span] for span in spans], _SUSIG_FULL_PRESSURE)


def _rows(text: str) -> Iterator[_Row]:
    for line, row in enumerate(text.split("\n"), 1):
        if values := fields(row):
            yield line, values


def _table(count: _Row, rows: list[_Row], widths: tuple[int, ...], flag: int, states: int) -> Array:
    line, stated = count
    if len(stated) != 1 or not re.fullmatch(r"[0-9]{1,9}", stated[0]):
        raise Malformed(line, "the number of points should stand here")
    if int(stated[0]) != len(rows):
        problem = f"{int(stated[0]):,} points are announced, but {len(rows):,} follow"
        raise Malformed(line, problem, "The file was cut or edited; copy it from the tablet again.")
    PointBudget().spend(len(rows), line)
    width = len(rows[0][1]) if rows and len(rows[0][1]) in widths else widths[-1]
    table = []
    for line, values in rows:
        if len(values) != width:
            raise Malformed(line, f"{len(values)} values where there should be {width}")
        table.append([number(value, line) for value in values])
        if table[-1][flag] not in range(states):
            raise Malformed(line, f"{quoted(values[flag])} is not a state of the pen")
    return np.array(table)


def _points(table: Array) -> Array:
    return table[:, :3] / [1, 1, 1000]


def _spans(starts: Array, count: int) -> list[slice]:
    edges = np.unique([0, *starts, count]).tolist()
    return list(map(slice, edges[:-1], edges[1:]))


def _signature(movements: list[Movement], full_pressure: float) -> list[Ink]:
    if not any(movement.down for movement in movements):
        return []
    # Other devices have borrowed these layouts, with other ranges of pressure.
    in_range = all(m.pressure is None or m.pressure.max() <= full_pressure for m in movements)
    return [ink_of(movements, Ink((), full_pressure=full_pressure if in_range else None))]
