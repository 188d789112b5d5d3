"""Pictures of each stage, drawn over the cleaned writing."""

from collections.abc import Iterable

import cv2
import numpy as np

from forensic.features.measurements import measure
from forensic.features.redundancy import Redundancy
from forensic.methods.published.grapheme import GraphemeScheme
from forensic.page import Region, Writing
from forensic.segmentation import Character, segment
from forensic.segmentation.windows import SIDE, lay_windows
from recognition.arrays import Array
from recognition.support.plots import COLOURS, house_figure, png_bytes

Colour = tuple[int, ...]

# OpenCV's order is blue, green, red.
_PALETTE = tuple(tuple(bytes.fromhex(colour[1:])[::-1]) for colour in COLOURS[:3])
_BLUE, _RED, _ = _PALETTE
_GREY = (170, 170, 170)
_LARGE_PIXELS = 4e6


class _Sheet:
    """The writing enlarged, so that thin lines and numbers fit between its strokes."""

    def __init__(self, writing: Writing, strength: float = 1.0) -> None:
        self.zoom = 1 if writing.ink.size > _LARGE_PIXELS else 2
        darkness = cv2.resize(
            255 - writing.grey, None, fx=self.zoom, fy=self.zoom, interpolation=cv2.INTER_CUBIC
        )
        self._shape = writing.ink.shape
        faded = 255 - cv2.convertScaleAbs(darkness, alpha=strength)
        self.pixels = cv2.cvtColor(faded, cv2.COLOR_GRAY2BGR)

    def tint(self, characters: Iterable[tuple[Character, Colour]]) -> None:
        colours = np.full((*self._shape, 3), 255, np.uint8)
        for character, colour in characters:
            colours[character.pixels[:, 1], character.pixels[:, 0]] = colour
        self.pixels = cv2.resize(colours, self.pixels.shape[1::-1])

    def box(self, box: Region, colour: Colour, label: int | None = None) -> None:
        x, y, width, height = (side * self.zoom for side in box)
        cv2.rectangle(self.pixels, (x, y, width, height), colour)
        if label is not None:
            size = 0.18 * self.zoom
            cv2.putText(self.pixels, str(label), (x, y - 3), 0, size, colour, 1, cv2.LINE_AA)

    def at(self, points: Array | tuple[float, float]) -> Array:
        return (np.asarray(points) + 0.5) * self.zoom - 0.5

    def png(self) -> bytes:
        return cv2.imencode(".png", self.pixels)[1].tobytes()


def draw_all(writing: Writing) -> dict[str, bytes]:
    return {
        "ink": cv2.imencode(".png", ~writing.ink * np.uint8(255))[1].tobytes(),
        "lines": _lines(writing),
        "words": _words(writing),
        "characters": _characters(writing),
        "loops": _loops(writing),
        "windows": _windows(writing),
        "codebook": _codebook(writing),
    }


def _lines(writing: Writing) -> bytes:
    sheet, lines = _Sheet(writing), segment(writing).lines
    sheet.tint(
        (each, _PALETTE[at % 3]) for at, line in enumerate(lines) for each in line.characters
    )
    for at, line in enumerate(lines):
        centre = sheet.at(line.centre).round().astype(np.int32)
        cv2.polylines(sheet.pixels, [centre], False, _GREY, 1, cv2.LINE_AA)
        sheet.box(line.box, _PALETTE[at % 3], at + 1)
    return sheet.png()


def _words(writing: Writing) -> bytes:
    sheet, words = _Sheet(writing), segment(writing).words
    sheet.tint(
        (each, _PALETTE[at % 3]) for at, word in enumerate(words) for each in word.characters
    )
    for at, word in enumerate(words):
        sheet.box(word.box, _PALETTE[at % 3], at + 1)
    return sheet.png()


def _characters(writing: Writing) -> bytes:
    """Those dropped as redundant are grey."""
    sheet, characters = _Sheet(writing), segment(writing).characters
    kept = Redundancy().kept(measure(writing))
    colours = [_PALETTE[at % 3] if keep else _GREY for at, keep in enumerate(kept)]
    sheet.tint(zip(characters, colours, strict=True))
    for at, character in enumerate(characters):
        sheet.box(character.box, colours[at], at + 1)
    return sheet.png()


def _loops(writing: Writing) -> bytes:
    sheet = _Sheet(writing, strength=0.4)
    for each in measure(writing):
        shapes = [(each.ellipse, _BLUE), *((loop.ellipse, _RED) for loop in each.loops)]
        for ellipse, colour in shapes:
            axes = 2 * sheet.zoom * ellipse.semi_major, 2 * sheet.zoom * ellipse.semi_minor
            outline = (tuple(sheet.at((ellipse.x, ellipse.y))), axes, -ellipse.angle)
            cv2.ellipse(sheet.pixels, outline, colour, 1, cv2.LINE_AA)
    return sheet.png()


def _windows(writing: Writing) -> bytes:
    sheet = _Sheet(writing, strength=0.6)
    for x, y in (lay_windows(writing).centres - SIDE // 2).tolist():
        sheet.box(Region(x, y, SIDE, SIDE), _RED)
    return sheet.png()


def _codebook(writing: Writing) -> bytes:
    """Each cell of the map shows the mean of this page's own windows in it, and their number."""
    scheme, patches = GraphemeScheme(), lay_windows(writing).patches
    cells = scheme.cells(writing)
    with house_figure(7.5, 7.9) as figure:
        title = f"Grapheme codebook: mean shape and count of the page's {len(cells):,} windows"
        axes = figure.add_subplot(title=title, xlim=(0, scheme.side), ylim=(scheme.side, 0))
        axes.set_axis_off()
        for cell, count in enumerate(np.bincount(cells, minlength=scheme.side**2)):
            row, column = divmod(cell, scheme.side)
            shape = patches[cells == cell].mean(axis=0) if count else np.zeros((SIDE, SIDE))
            place = (column + 0.13, column + 0.87, row + 0.76, row + 0.02)
            axes.imshow(shape, cmap="Blues", vmin=0, vmax=1, extent=place)
            axes.text(column + 0.5, row + 0.8, count, size=7, ha="center", va="top")
        return png_bytes(figure)
