"""A synthetic writer's habits: a font's centre lines, bent the same way on every page."""

from dataclasses import dataclass
from functools import cache, lru_cache

import cv2
import numpy as np
from skimage.morphology import skeletonize

from recognition.arrays import Array
from recognition.curves import smooth
from recognition.support.fonts import Font, bundled_fonts, fill

# Square roots of primes: stepping by them spreads any run of writers evenly over each habit.
_STRIDES = np.sqrt([2, 3, 7, 13, 19, 29, 43, 53, 61, 71, 83]) % 1
_TRACING_SIZE = 120
_DOT = 2.5 * np.column_stack([np.cos(np.arange(16) / 2.5), np.sin(np.arange(16) / 2.5)])
_BODY_MIDDLE = np.array([0, -0.27])


@cache
def model_font() -> Font:
    """Always the bundled font, so that a page does not depend on the machine's fonts."""
    return next(font for font in bundled_fonts() if font.covers("ക"))


@cache
def _centre_lines(glyph: int) -> tuple[Array, ...]:
    """A glyph's skeleton as closed paths, which run along each stroke and back."""
    outline = [contour * _TRACING_SIZE for contour in model_font().outline(glyph)]
    if not outline:
        return ()
    corner = np.concatenate(outline).min(axis=0) - 6
    width, height = (np.concatenate(outline).max(axis=0) + 6 - corner).astype(int)
    solid = fill([contour - corner for contour in outline], (height, width))
    rounded = cv2.GaussianBlur(solid.astype(np.float32), (0, 0), 1.5) > 0.55
    skeleton = skeletonize(rounded).astype(np.uint8)
    paths, _ = cv2.findContours(skeleton, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    # A full stop thins to a point, which would leave too little ink.
    paths = [path[:, 0] if len(path) > 12 else path[0] + _DOT for path in paths]
    return tuple((smooth(path, 1.6, closed=True)[::2] + corner) / _TRACING_SIZE for path in paths)


@dataclass(frozen=True)
class Hand:
    """`size` (the em) and `pen_width` are in pixels, gaps and `pitch` in ems, `slant` a shear."""

    writer: int
    slant: float
    width: float
    size: float
    pen_width: float
    tilt: float
    reach: float
    letter_gap: float
    word_gap: float
    pitch: float
    darkness: float
    unevenness: float

    @classmethod
    def of(cls, writer: int) -> "Hand":
        low = np.array([-0.22, 0.66, 58, 3.0, -0.16, 0.85, 0.05, 0.42, 1.65, 0.72, 0.8])
        high = np.array([0.42, 1.08, 74, 4.8, 0.10, 1.45, 0.12, 0.75, 1.95, 0.90, 1.25])
        return cls(writer, *(low + (high - low) * ((writer + 1) * _STRIDES % 1)).tolist())

    def write(self, glyph: int, random: np.random.Generator) -> list[Array]:
        """One instance of a letter, in ems from its origin. No two are the same."""
        form = _letter_form(self, glyph)
        if not form:
            return []
        points = np.concatenate(form)
        middle = points.mean(axis=0)
        points = points + _waves(points, random, 0.013 * self.unevenness, 7)
        change = np.eye(2) * (1 + random.normal(0, 0.04 * self.unevenness))
        change += random.normal(0, 0.03 * self.unevenness, (2, 2))
        points = (points - middle) @ change + middle + random.normal(0, (0.008, 0.014))
        points[:, 0] = points[:, 0] * self.width - points[:, 1] * self.slant
        return np.split(points, np.cumsum([len(contour) for contour in form])[:-1])


@lru_cache(maxsize=4096)
def _letter_form(hand: Hand, glyph: int) -> tuple[Array, ...]:
    contours = _centre_lines(glyph)
    if not contours:
        return ()
    points = np.concatenate(contours)
    middle = _BODY_MIDDLE + np.array([(points[:, 0].min() + points[:, 0].max()) / 2, 0])
    points = points - middle
    # One bend is shared by all the writer's letters; the next ones belong to this letter alone.
    points = points + _waves(points, np.random.default_rng([1, hand.writer]), 0.030, 7)
    own = np.random.default_rng([2, hand.writer, glyph])
    points = points + _waves(points, own, 0.034, 5)
    points = points + _waves(points, own, 0.011, 13)
    beyond_body = points[:, 1] - np.clip(points[:, 1], -0.3, 0.3)
    points[:, 1] += beyond_body * (hand.reach - 1) + points[:, 0] * hand.tilt
    return tuple(np.split(points + middle, np.cumsum([len(c) for c in contours])[:-1]))


def _waves(points: Array, random: np.random.Generator, size: float, frequency: float) -> Array:
    """A smooth random displacement of about `size` at each point."""
    angles = random.uniform(0, 2 * np.pi, 6)
    numbers = np.array([np.cos(angles), np.sin(angles)]) * frequency * random.uniform(0.6, 1.3, 6)
    phases = points @ numbers + random.uniform(0, 2 * np.pi, 6)
    return np.sin(phases) @ random.normal(0, size / np.sqrt(3), (6, 2))
