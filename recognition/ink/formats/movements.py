"""A sample as the pen's movements in order, on the surface and in the air, and back again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.values import flipped, with_sound_times
from recognition.ink.sample import Ink


@dataclass(frozen=True, eq=False)
class Movement:
    """`points` has rows of x, y and perhaps seconds; `pressure` has one reading for each row."""

    points: Array
    down: bool = True
    pressure: Array | None = None

    def __getitem__(self, span: slice) -> "Movement":
        pressure = None if self.pressure is None else self.pressure[span]
        return Movement(self.points[span], self.down, pressure)

    def split_by_contact(self, touching: Array) -> list["Movement"]:
        """Cut wherever the pen lands or lifts; `touching` has one boolean for each point."""
        starts = [0, *(np.flatnonzero(touching[1:] != touching[:-1]) + 1).tolist()]
        return [
            replace(self[start:stop], down=bool(touching[start]))
            for start, stop in zip(starts, [*starts[1:], len(touching)], strict=True)
            if stop > start
        ]


def joined(movements: Sequence[Movement]) -> Movement:
    """One movement of several, with the times and pressure that all of them have."""
    columns = min(movement.points.shape[1] for movement in movements)
    readings = [movement.pressure for movement in movements if movement.pressure is not None]
    return Movement(
        np.concatenate([movement.points[:, :columns] for movement in movements]),
        movements[0].down,
        np.concatenate(readings) if len(readings) == len(movements) else None,
    )


def ink_of(movements: Sequence[Movement], like: Ink) -> Ink:
    """`like` with these movements, of which at least one must be on the surface."""
    down = [movement for movement in movements if movement.down]
    lifts: list[list[Movement]] = [[]]
    for movement in movements:
        if movement.down:
            lifts.append([])
        else:
            lifts[-1].append(movement)
    has = {
        "Times were": {movement.points.shape[1] == 3 for movement in down},
        "Pressure was": {movement.pressure is not None for movement in down},
    }
    lost = [f"{what} left out, as some strokes have none." for what in has if len(has[what]) > 1]
    return consistent(
        replace(
            like,
            notes=(*like.notes, *lost),
            strokes=tuple(movement.points for movement in down),
            pressure=tuple(m.pressure for m in down if m.pressure is not None),
            air=tuple(joined(lift).points if lift else np.empty((0, 3)) for lift in lifts),
        )
    )


def movements_of(ink: Ink) -> Iterator[Movement]:
    """The movements of a consistent sample, in the order in which they were made."""
    for index in range(len(ink.strokes) + 1):
        if ink.air and len(ink.air[index]):
            yield Movement(ink.air[index], down=False)
        if index < len(ink.strokes):
            yield Movement(ink.strokes[index], True, ink.pressure[index] if ink.pressure else None)


def consistent(ink: Ink) -> Ink:
    """The sample with only such times, pressure and air as were measured and fit its strokes."""
    strokes = with_sound_times(ink.strokes)
    pressure, air = ink.pressure, ink.air
    if pressure and list(map(len, pressure)) == list(map(len, strokes)):
        readings = np.concatenate(pressure)
        pressure = pressure if readings.any() and np.isfinite(readings).all() else None
    else:
        pressure = None
    if air and len(air) == len(strokes) + 1 and any(map(len, air)):
        timed = all(p.shape[1] == 3 and np.isfinite(p).all() for p in (*strokes, *air) if len(p))
        columns = 3 if timed else 2
        air = tuple(path[:, :columns] if len(path) else np.empty((0, columns)) for path in air)
    else:
        air = None
    full_pressure = ink.full_pressure if pressure else None
    return replace(ink, strokes=strokes, pressure=pressure, full_pressure=full_pressure, air=air)


def upside_down(ink: Ink) -> Ink:
    """Between y upwards and y downwards."""
    air = ink.air and tuple(map(flipped, ink.air))
    return replace(ink, strokes=tuple(map(flipped, ink.strokes)), air=air)


def without_repeats(ink: Ink) -> Ink:
    """Without the points at which the pen had not moved since the one before."""
    moved = list(map(_moved, ink.strokes))
    return replace(
        ink,
        strokes=tuple(stroke[kept] for stroke, kept in zip(ink.strokes, moved, strict=True)),
        pressure=ink.pressure and tuple(p[k] for p, k in zip(ink.pressure, moved, strict=True)),
        air=ink.air and tuple(path[_moved(path)] for path in ink.air),
    )


def _moved(path: Array) -> Array:
    return np.asarray(np.diff(path[:, :2], axis=0, prepend=np.nan).any(axis=1))
