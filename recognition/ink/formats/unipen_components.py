"""UNIPEN's pen-down and pen-up components, and a sample made of some of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.movements import Movement, ink_of
from recognition.ink.sample import Ink


@dataclass(frozen=True, eq=False)
class Component:
    """`path` has x and y alone. Seconds are `stamps` by the T column, or `clock` by the rate.

    `box` counts the times that the writing area was cleared before it.
    """

    path: Movement
    stamps: Array | None
    clock: Array | None
    writer: str | None
    points_per_inch: float | None
    full_pressure: float | None
    box: int

    def __len__(self) -> int:
        return len(self.path.points)


def sample_of(
    pieces: Sequence[tuple[Component, slice]], label: str | None, notes: tuple[str, ...] = ()
) -> Ink:
    """The pieces on the scale of the first that is pen-down, of which there must be one."""
    down = [part for part, _ in pieces if part.path.down]
    first = down[0]
    stamped = any(part.stamps is not None and part.stamps.any() for part in down)
    movements = []
    for part, span in pieces:
        times = _between_stamps(part.stamps) if stamped else part.clock
        points = part.path.points
        if first.points_per_inch and part.points_per_inch:
            points = points * (first.points_per_inch / part.points_per_inch)
        points = points if times is None else np.column_stack([points, times])
        movements.append(replace(part.path, points=points)[span])
    if first.box != down[-1].box:
        notes += ("The writing area was cleared within this sample, so strokes may overlap.",)
    like = Ink((), label, first.writer, first.points_per_inch, notes=notes)
    return ink_of(movements, replace(like, full_pressure=first.full_pressure))


def _between_stamps(times: Array | None) -> Array | None:
    """LipiTk stamps a stroke's first and last point, and writes zero for those between."""
    if times is not None and times[0] and times[-1] and not times[1:-1].any():
        return np.linspace(times[0], times[-1], len(times))
    return times
