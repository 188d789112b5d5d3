"""Synthetic signatures, and a sheet and a cheque that bear them. They say nothing of accuracy.

A signature is a run of coupled oscillations, as in Hollerbach's model of handwriting. A genuine
one varies them a little. A simulation keeps the look, but is slower, tremulous and evenly pressed.
"""

from collections.abc import Sequence

import cv2
import numpy as np
from scipy.interpolate import CubicSpline

from forensic.page import Region
from recognition.arrays import Array
from recognition.ink.sample import Ink

_RATE = 100  # Points a second.
_UNITS_PER_INCH = 2540
_FULL_PRESSURE = 1023

_PAPER, _PRINT = 250, 60


def synthetic_trace(signer: int, seed: int, simulated: bool = False) -> Ink:
    """One signature as a tablet would record it, in hundredths of a millimetre."""
    habit = np.random.default_rng([7, signer])
    chance = np.random.default_rng([8, signer, seed, simulated])
    slant, change = habit.uniform(-0.1, 0.5), 2.0 if simulated else 1.0
    slant += chance.normal(0, 0.04 * change)
    strokes, pressure, left, clock = [], [], 0.0, 0.0
    for _ in range(habit.integers(2, 4)):
        knots = _knots(habit, left)
        left = knots[:, 0].max() + 150
        knots += chance.normal(0, 27 * change, knots.shape) + chance.normal(0, 45 * change, 2)
        beats = habit.uniform(0.035, 0.075, len(knots)) * chance.lognormal(0, 0.07, len(knots))
        force = habit.uniform(0.45, 0.9, len(knots)) + chance.normal(0, 0.03, len(knots))
        if simulated:
            beats = chance.uniform(0.1, 0.17, len(knots))
            force = chance.normal(0.75, 0.03, len(knots))
        else:
            force[[0, -1]] = 0.15
        times = np.arange(beats[0], beats.sum(), 1 / _RATE)
        path = CubicSpline(beats.cumsum(), knots, bc_type="natural")(times)
        if simulated:
            path += 7 * np.sin(times[:, None] * chance.uniform(55, 75, 2))
        path[:, 0] -= slant * path[:, 1]
        strokes.append(np.column_stack([path, clock + times - times[0]]))
        pressure.append(np.rint(_FULL_PRESSURE * np.interp(times, beats.cumsum(), force)))
        clock = strokes[-1][-1, 2] + (0.5 if simulated else 0.12)
    return Ink(
        tuple(strokes),
        points_per_inch=_UNITS_PER_INCH,
        pressure=tuple(pressure),
        full_pressure=_FULL_PRESSURE,
    )


def synthetic_signature(signer: int, seed: int, simulated: bool = False, dpi: int = 300) -> Array:
    """The same signature on paper, as 8-bit grey. The line is broader where the pen pressed."""
    ink, fine = synthetic_trace(signer, seed, simulated), 3
    scale = fine * dpi / _UNITS_PER_INCH
    corner = np.concatenate(ink.strokes)[:, :2].min(axis=0) - 250
    width, height = (
        (np.concatenate(ink.strokes)[:, :2].max(axis=0) + 250 - corner) * scale
    ).astype(int)
    picture = np.full((height, width), 250, np.uint8)
    for stroke, pressure in zip(ink.strokes, ink.pressure or (), strict=True):
        at, between = np.arange(len(stroke)), np.arange(0, len(stroke) - 1, 0.25)
        points = (
            np.rint(CubicSpline(at, stroke[:, :2] - corner)(between) * scale).astype(int).tolist()
        )
        widths = (14 + 32 * np.interp(between, at, pressure) / _FULL_PRESSURE) * scale
        for start, end, broad in zip(points, points[1:], widths, strict=False):
            cv2.line(picture, start, end, 45, max(1, round(broad)))
    return np.asarray(
        cv2.resize(picture, None, fx=1 / fine, fy=1 / fine, interpolation=cv2.INTER_AREA)
    )


def _knots(habit: np.random.Generator, left: float) -> Array:
    """Four points for each loop or arch of one stroke, the first of them a capital."""
    knots = []
    for letter in range(habit.integers(3, 6)):
        tall = habit.uniform(900, 1300) if letter == 0 else habit.choice([330, 400, 480, 900, -600])
        wide, loop = habit.uniform(260, 480), habit.uniform(-0.25, 0.6)
        across = wide * np.array([0, 0.3 + loop, 0.45, 0.55 - loop])
        knots.append(np.column_stack([left + across, -tall * np.array([0, 0.5, 1, 0.45])]))
        left += wide
    end = [[left, 0], [left + habit.uniform(150, 400), habit.uniform(-350, 50)]]
    points = np.vstack([*knots, end])
    return points + habit.normal(0, 35, points.shape)


def specimen_sheet(signatures: Sequence[Array], columns: int = 2) -> Array:
    """The signatures in ruled boxes, row by row."""
    height, width = np.max([each.shape for each in signatures], axis=0) + 60
    rows = -(-len(signatures) // columns)
    sheet = np.full((rows * height + 200, columns * width + 200), _PAPER, np.uint8)
    for at, signature in enumerate(signatures):
        left, top = 100 + at % columns * width, 100 + at // columns * height
        _sign(sheet, signature, left + 30, top + 30)
        cv2.rectangle(sheet, (left, top), (left + width, top + height), _PRINT, 2)
    return sheet


def cheque(signature: Array) -> tuple[Array, Region]:
    """A cheque signed across its line, and the region round the signature."""
    height, width = signature.shape
    page = np.full((height + 620, max(2100, width + 900)), _PAPER, np.uint8)
    left, top = page.shape[1] - width - 150, 500
    font = cv2.FONT_HERSHEY_SIMPLEX
    cv2.putText(page, "SYNTHETIC CHEQUE", (90, 130), font, 1.8, _PRINT, 3, cv2.LINE_AA)
    for row, label in enumerate(("Pay", "Rupees")):
        cv2.putText(page, label, (90, 270 + 130 * row), font, 1.3, _PRINT, 2, cv2.LINE_AA)
        cv2.line(page, (280, 275 + 130 * row), (page.shape[1] - 100, 275 + 130 * row), _PRINT, 2)
    _sign(page, signature, left, top)
    line = top + int(0.72 * height)
    cv2.line(page, (left - 70, line), (left + width + 70, line), _PRINT, 2)
    return page, Region(left - 40, top - 20, width + 80, height + 40)


def transferred(signature: Array, degrees: float = 4, scale: float = 0.9) -> Array:
    """The signature as one who pastes it would leave it: turned, scaled and blurred a little."""
    padded = np.pad(signature, 30, mode="edge")
    turn = cv2.getRotationMatrix2D(np.array(padded.shape[::-1]) / 2, degrees, scale)
    moved = cv2.warpAffine(padded, turn, padded.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(cv2.GaussianBlur(moved, (0, 0), 0.7))


def _sign(page: Array, signature: Array, left: int, top: int) -> None:
    place = page[top : top + signature.shape[0], left : left + signature.shape[1]]
    np.minimum(place, signature, out=place)
