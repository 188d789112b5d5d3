"""The open pages, written again in other pens, sizes and captures."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.binarize import FULL_INK, half_height_mask, ink_depth
from forensic.cleaning.measures import line_direction, spacing_of
from forensic.cleaning.view import View
from forensic.loading import read_file, read_page
from forensic.page import HAND_SIZE
from recognition.arrays import Array
from training.data import DATA
from training.drawn_pages import arabic_pages, malayalam_pages

FITTED_ON = (
    "CSAFE Handwriting Database (Crawford, Ray and Carriquiry 2020), 186 pages by 168 writers, and "
    "synthetic pages drawn from Noto fonts and the Omniglot, smc-hand and Jayasree strokes"
)


@dataclass(frozen=True, eq=False)
class Source:
    """A page as darkness, level, and at twice the standard size."""

    writer: str
    script: str
    darkness: Array


def sources() -> Iterator[Source]:
    paths = sorted((DATA / "pages" / "csafe").glob("*/*.png"))
    if not paths:
        raise SystemExit(f"The CSAFE pages are not in {DATA}. Set KAIPPADA_DATA.")
    for path in paths:
        yield source_of(path.parent.name, "Latin", read_page(read_file(path), path.name).grey)
    for writer, page in malayalam_pages(np.random.default_rng(0)):
        yield source_of(writer, "Malayalam", page)


def arabic_sources() -> Iterator[Source]:
    for writer, page in arabic_pages(np.random.default_rng(0)):
        yield source_of(writer, "Arabic", page)


def source_of(writer: str, script: str, grey: Array) -> Source:
    darkness = cv2.subtract(np.full_like(grey, np.median(grey[::4, ::4])), grey)
    ink = darkness > cv2.threshold(darkness, 0, 1, cv2.THRESH_OTSU)[0]
    spacing = spacing_of(ink)
    assert spacing is not None
    points = cv2.findNonZero(cv2.medianBlur(ink.view(np.uint8), 3)).reshape(-1, 2)
    angle, _ = line_direction(points, spacing.size)
    turn = cv2.getRotationMatrix2D((0, 0), angle, 2 * HAND_SIZE / spacing.size)[:, :2]
    darkness = cv2.convertScaleAbs(darkness, alpha=FULL_INK / ink_depth(darkness, ink))
    darkness = View(darkness, np.eye(3)).around(points, turn, 20).pixels
    # Blank rows would make a part of the page hold little writing.
    written = np.convolve((darkness > FULL_INK / 2).sum(axis=1) > 8, np.ones(61), "same") > 0
    return Source(writer, script, darkness[written])


def variant(
    darkness: Array, rng: np.random.Generator, broader: float, zoom: float = 0.0
) -> tuple[Array, Array]:
    """Darkness and ink at the standard size times exp(zoom), the pen `broader` in pixels."""
    if rng.random() < 0.6:
        darkness = np.uint8(FULL_INK) * (darkness > rng.integers(70, 160))
    if (tip := round(2 * broader) + 1) > 1:
        darkness = cv2.dilate(darkness, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (tip, tip)))
    darkness = cv2.GaussianBlur(darkness, (0, 0), rng.uniform(0.6, 1.7))
    turn = cv2.getRotationMatrix2D((0, 0), rng.normal(0, 0.8), np.exp(zoom) / 2)[:, :2]
    height, width = darkness.shape
    corners = np.array([[0, 0], [width, 0], [0, height], [width, height]])
    darkness = View(darkness, np.eye(3)).around(corners, turn, 12).pixels
    depth = ink_depth(darkness, darkness > darkness.max() / 3)
    darkness = cv2.convertScaleAbs(darkness, alpha=FULL_INK / depth)
    return darkness, half_height_mask(darkness)
