"""Centre lines of letters, drawn as a hand, a pen and a scanner might leave them."""

from collections.abc import Sequence

import cv2
import numpy as np

from recognition.arrays import Array
from recognition.ink.auto.distortion import distort
from recognition.letters.pictures import cropped

Strokes = Sequence[Array]

# In ems; a letter's body is about half an em tall.
_PENS = np.log([0.025, 0.09])
_SUBPIXEL_BITS = 3


def handwritten(strokes: Strokes, rng: np.random.Generator) -> list[Array]:
    """Strokes in ems, with the faults of a quick hand."""
    haste = rng.random()
    width, height = np.ptp(np.concatenate(strokes), axis=0) + 0.02
    # Fonts keep the signs narrow to sit beside a letter; hands write them wider.
    wider = max(1.0, height / width) ** rng.uniform(0.2, 1.0)
    strokes = [_drifted(stroke * (wider, 1), haste, rng) for stroke in strokes]
    if rng.random() < 0.3:
        step = rng.integers(3, 6)
        strokes = [np.concatenate([s[:1], s[rng.integers(step) :: step], s[-1:]]) for s in strokes]
    # Most hands lean to the right, and their level strokes rise.
    lean = np.array([[1, -rng.uniform(0, 0.08)], [-rng.uniform(0, 0.2), 1]])
    if rng.random() < 0.5:
        lean[:, 0] /= wider**0.5
    return [stroke @ lean for stroke in distort(strokes, rng, rng.uniform(0.6, 1.6))]


def scanned(strokes: Strokes, rng: np.random.Generator) -> Array:
    """The ink mask. Letter databases often stretch each letter over a small square."""
    pen = np.exp(rng.uniform(*_PENS))
    points = np.concatenate(strokes)
    low = points.min(axis=0)
    extent = points.max(axis=0) - low + pen
    zoom = 110 / extent.max()
    canvas = np.zeros((extent * zoom).astype(int)[::-1] + 4, np.uint8)
    lines = [
        (((s - low + pen / 2) * zoom + 2) * 2**_SUBPIXEL_BITS).astype(np.int32) for s in strokes
    ]
    lines = [line.repeat(2, axis=0) if len(line) == 1 else line for line in lines]
    cv2.polylines(canvas, lines, False, 255, max(1, round(pen * zoom - 1)), shift=_SUBPIXEL_BITS)
    if rng.random() < 0.2:
        # The pen skips.
        x, y = ((points[rng.integers(len(points))] - low + pen / 2) * zoom + 2).astype(int)
        cv2.circle(canvas, (x, y), round(rng.uniform(2, 6)), 0, -1)
    if rng.random() < 0.45:
        size = np.full(2, rng.integers(28, 48))
    else:
        size = np.maximum(4, np.array(canvas.shape[::-1]) * rng.uniform(0.3, 1)).astype(int)
    soft = cv2.GaussianBlur(canvas, (5, 5), rng.uniform(0.7, 1.6))
    small = cv2.resize(soft, size)
    pressure = cv2.resize(rng.uniform(0.25, 0.6, (3, 3)).astype(np.float32), size)
    ink = small > pressure * small.max()
    return cropped(ink) if ink.any() else np.ones((1, 1), bool)


def side_by_side(letters: Sequence[Strokes], rng: np.random.Generator) -> list[Array]:
    """Letters that touch, or nearly."""
    placed, left = [], 0.0
    for strokes in letters:
        x = np.concatenate(strokes)[:, 0]
        placed += [stroke + np.array([left - x.min(), 0]) for stroke in strokes]
        left += np.ptp(x) + rng.uniform(-0.03, 0.25)
    return placed


def _unclosed(ring: Array, rng: np.random.Generator) -> Array:
    """A hand starts a ring near its top, and ends short of the start or runs on past it."""
    count, centre = len(ring) - 1, ring.mean(axis=0)
    start = ring[:, 1].argmin() + round(rng.normal(0, 0.08) * count)
    places = start + rng.choice([-1, 1]) * np.arange(round(count * rng.uniform(0.97, 1.25)))
    inwards = 1 - rng.uniform(0, 0.6) * np.linspace(0, 1, len(places))[:, None] ** 6
    return centre + (ring[places % count] - centre) * inwards


def _drifted(stroke: Array, haste: float, rng: np.random.Generator) -> Array:
    """The pen wanders as it goes, cuts small curls short, and starts or stops early."""
    count = len(stroke)
    if count < 8:
        return stroke
    if np.hypot(*(stroke[0] - stroke[-1])) < 0.04 and count > 12 and rng.random() < 0.7:
        stroke = _unclosed(stroke, rng)
        count = len(stroke)
    along = np.linspace(0, 1, count)[:, None]
    waves = np.sin(np.pi * along * rng.integers(1, 2 + count // 8, 3))
    stroke = stroke + waves @ rng.normal(0, 0.022 * haste, (3, 2))
    for end in (stroke, stroke[::-1]):
        if rng.random() < 0.35:
            # A curl at the end shrinks towards the place where it leaves the stroke.
            span = rng.integers(3, min(16, count // 2))
            end[:span] = end[span] + (end[:span] - end[span]) * rng.uniform(0.45, 1.25)
    if haste > 0.5:
        stroke[2:-2] = (stroke[:-4] + stroke[1:-3] + stroke[2:-2] + stroke[3:-1] + stroke[4:]) / 5
    return stroke
