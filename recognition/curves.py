"""Geometry of a curve, an (n, 2) array of x and y: a page's contour or a pen's stroke."""

import numpy as np

from recognition.arrays import Array


def arc_lengths(curve: Array) -> Array:
    """Distance along the curve from its first point to each point."""
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(curve[:, :2], axis=0).T))])


def resample(curve: Array, count: int) -> Array:
    """`count` points equally spaced along the curve; columns after x and y are carried along."""
    along = arc_lengths(curve)
    wanted = np.linspace(0, along[-1], count)
    return np.column_stack([np.interp(wanted, along, column) for column in curve.T])


def smooth(curve: Array, sigma: float, closed: bool = False) -> Array:
    """Gaussian smoothing over point index. An open curve keeps its ends."""
    reach = max(1, int(4 * sigma + 0.5))
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    padded = _extended(curve, reach, closed)
    kernel /= kernel.sum()
    return np.column_stack([np.convolve(column, kernel, "valid") for column in padded.T])


def directions(curve: Array) -> Array:
    """Angle in radians, from +x towards +y, of the line from the previous point to the next."""
    padded = _extended(curve, 1, False)
    step = padded[2:] - padded[:-2]
    return np.arctan2(step[:, 1], step[:, 0])


def curvature(curve: Array, sigma: float = 1.0, closed: bool = False) -> Array:
    """Signed curvature at each point of the smoothed curve, positive turning from +x to +y."""
    padded = _extended(smooth(curve[:, :2], sigma, closed), 1, closed)
    first = (padded[2:] - padded[:-2]) / 2
    second = padded[2:] - 2 * padded[1:-1] + padded[:-2]
    speed = np.hypot(*first.T)
    turn = first[:, 0] * second[:, 1] - second[:, 0] * first[:, 1]
    return np.divide(turn, speed**3, out=np.zeros(len(turn)), where=speed > 1e-9)


def wrap_angle(angle: Array) -> Array:
    """The same angle in [-pi, pi)."""
    return (angle + np.pi) % (2 * np.pi) - np.pi


def chain_code(curve: Array) -> Array:
    """Freeman's direction of each step, among eight; steps of no length are passed over.

    0 is east and the codes rise anticlockwise as seen, y being downwards: 2 is north.
    """
    steps = np.diff(curve[:, :2].astype(float), axis=0)
    return direction_codes(steps[steps.any(axis=1)])


def direction_codes(steps: Array, count: int = 8) -> Array:
    """The code, as in `chain_code`, that lies nearest to each (dx, dy)."""
    turns = np.arctan2(-steps[..., 1], steps[..., 0]) / (2 * np.pi)
    return np.rint(turns * count).astype(int) % count


def _extended(curve: Array, reach: int, closed: bool) -> Array:
    widths = ((reach, reach), (0, 0))
    if closed:
        return np.pad(curve.astype(float), widths, mode="wrap")
    return np.pad(curve.astype(float), widths, mode="reflect", reflect_type="odd")
