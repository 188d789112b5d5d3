"""From a tablet's record of a signature to its trace, at even steps of time."""

import numpy as np

from forensic.signatures.describing import Placement
from forensic.signatures.signature import TABLET_POINTS, Trace, unit_of
from recognition.arrays import Array
from recognition.curves import smooth
from recognition.ink.sample import Ink
from recognition.support.errors import UnsuitableError

PERIOD = 0.01  # Seconds. Most signature tablets report at this rate or at twice it.
_FEWEST_POINTS = 12


def trace_of(ink: Ink) -> tuple[Trace, Placement]:
    """The trace, and where it lies in the device's own coordinates."""
    times = _times(ink)
    if times is None:
        counted = PERIOD * np.arange(sum(map(len, ink.strokes)))
        clocks = np.split(counted, np.cumsum([len(each) for each in ink.strokes])[:-1])
    else:
        clocks = times
    if len(clocks) > TABLET_POINTS // 4:
        raise UnsuitableError(
            f"these {len(clocks)} strokes are too many for one signature. Give each signature its "
            "own file, or leave out --kind signature for running text."
        )
    down = sum(clock[-1] - clock[0] for clock in clocks)
    period = max(PERIOD, down / (TABLET_POINTS - 2 * len(clocks)))
    steps = [np.linspace(c[0], c[-1], 1 + round((c[-1] - c[0]) / period)) for c in clocks]

    def resampled(values: list[Array]) -> Array:
        return np.concatenate(
            [np.interp(*each) for each in zip(steps, clocks, values, strict=True)]
        )

    points = resampled([stroke[:, :2] @ [1, 1j] for stroke in ink.strokes])
    if len(points) < _FEWEST_POINTS or not unit_of(points):
        raise UnsuitableError("the pen hardly moved. Give the record of a whole signature.")
    placement = Placement(complex(points.mean()), unit_of(points))
    pressure = resampled(list(ink.pressure)) if ink.pressure else None
    trace = Trace(
        (points - placement.centre) / placement.unit,
        np.concatenate(steps) - steps[0][0],
        np.concatenate([np.arange(len(each)) == 0 for each in steps]),
        # A device without a sensor reports one value throughout.
        pressure if pressure is not None and np.ptp(pressure) > 0 else None,
        ink.full_pressure or 0.0,
        times is not None,
    )
    return trace, placement


def _times(ink: Ink) -> list[Array] | None:
    """Each stroke's times, evened out: a device's clock repeats itself and even steps back."""
    if any(stroke.shape[1] < 3 for stroke in ink.strokes):
        return None
    clocks, latest = [], -np.inf
    for stroke in ink.strokes:
        clock = smooth(stroke[:, 2:3], 2.0)[:, 0] if len(stroke) > 2 else stroke[:, 2]
        clock = np.maximum.accumulate(clock)
        # Some devices start the clock afresh at each stroke.
        clocks.append(clock + max(0.0, latest - clock[0]))
        latest = clocks[-1][-1]
    return clocks if sum(clock[-1] - clock[0] for clock in clocks) > 0 else None
