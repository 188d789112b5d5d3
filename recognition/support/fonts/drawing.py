"""Text and outlines as pixels."""

import numpy as np

from recognition.arrays import Array
from recognition.support.fonts.font import Font


def render(text: str, font: Font, size: int = 64, margin: int = 4) -> Array:
    """A run of text as 8-bit grey, black on white, `size` pixels to the em, cropped to its ink."""
    glyphs = [
        [(contour + np.array([glyph.x, -glyph.y])) * size for contour in font.outline(glyph.id)]
        for glyph in font.shape(text)
    ]
    contours = [contour for glyph in glyphs for contour in glyph]
    points = np.concatenate(contours or [np.zeros((1, 2))])
    corner = np.floor(points.min(axis=0)) - margin
    width, height = (np.ceil(points.max(axis=0)) + margin - corner).astype(int)
    fine = fill([(contour - corner) * 4 for contour in contours], (height * 4, width * 4))
    return np.rint(255 - 255 * fine.reshape(height, 4, width, 4).mean(axis=(1, 3))).astype(np.uint8)


def fill(contours: list[Array], shape: tuple[int, int]) -> Array:
    """The pixels inside closed polygons, by the non-zero rule: fonts' contours may overlap."""
    height, width = shape
    winding = np.zeros((height, width + 1), np.int8)
    if contours:
        start = np.concatenate(contours)
        end = np.concatenate([np.roll(contour, -1, axis=0) for contour in contours])
        first, last = (
            np.clip(np.ceil(y - 0.5), 0, height).astype(int) for y in (start[:, 1], end[:, 1])
        )
        counts = np.abs(last - first)
        edge = np.repeat(np.arange(len(start)), counts)
        row = (
            np.minimum(first, last)[edge]
            + np.arange(len(edge))
            - (np.cumsum(counts) - counts)[edge]
        )
        (x, y), (dx, dy) = start[edge].T, (end - start)[edge].T
        column = np.clip(np.ceil(x + (row + 0.5 - y) * dx / dy - 0.5), 0, width).astype(int)
        np.add.at(winding, (row, column), np.sign(dy).astype(np.int8))
    return np.cumsum(winding, axis=1, dtype=np.int8)[:, :-1] != 0
