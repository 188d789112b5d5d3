"""The pixel grid on which a PDF page is drawn. Positions are points on the page as it is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium

from forensic.loading.limits import MAX_PIXELS
from forensic.loading.pdf_images import PlacedImage
from forensic.loading.pdf_marks import Marks, in_margin, outer_matrix, shown_matrix
from recognition.arrays import Array

_DRAWING_DPI = 300
_LONGEST_DRAWING = 7000
# A coarse image under a pen's vector strokes must not make those strokes coarse too.
_SHORTEST_MIXED = 1600
# Anything finer that covers little of the page is an emblem, and no layer of a scan.
_FINEST_SCAN_DPI = 1250
# PDFium rounds an image's edges outwards, so they are set this many pixels inside their places.
_INSET = 0.02


@dataclass(frozen=True)
class Grid:
    """`scale` is in pixels a point, across and down; `matrix` takes points to pixels."""

    width: int
    height: int
    scale: tuple[float, float]
    matrix: tuple[float, ...]
    content: str


@dataclass(frozen=True, eq=False)
class _Layer:
    low: Array
    high: Array
    scale: Array
    square_to_page: bool
    shape: bool

    @property
    def area(self) -> float:
        return float(np.prod(self.high - self.low))


def page_grid(
    page: pdfium.PdfPage, images: Sequence[PlacedImage], marks: Marks, points_per_inch: float
) -> Grid:
    """The grid of the scan's finest layer, or without a scan the whole page at a fitting scale."""
    size, shown = np.array(page.get_size()), shown_matrix(page)
    placed = [layer for image in images if (layer := _placed(image, shown))]
    layers = [layer for layer in placed if (layer.high > 0).all() and (layer.low < size).all()]
    places = {(*layer.low, *layer.high): layer.area for layer in layers}
    drawing = np.full(2, min(_DRAWING_DPI / points_per_inch, _LONGEST_DRAWING / size.max()))
    if not layers or (marks.others and sum(places.values()) < 0.1 * size.prod()):
        return _grid(np.zeros(2), size, drawing, "drawing")
    main = _finest(layers, size, points_per_inch)
    if marks.others:
        low, high, scale = np.zeros(2), size, main.scale
        if marks.free_form:
            scale = scale * math.ceil(_SHORTEST_MIXED / (size * scale).max())
        if (size * scale).prod() > MAX_PIXELS:
            return _grid(low, high, drawing, "drawing")
    else:
        low = np.min([layer.low for layer in layers], axis=0).clip(0, size)
        high = np.max([layer.high for layer in layers], axis=0).clip(0, size)
        scale = main.scale
    plain = len(places) == 1 and not marks.others and main.square_to_page
    return _grid(low, high, scale, "embedded scan" if plain else "composed scan", main)


def snap(image: pdfium.PdfImage, page: pdfium.PdfPage, grid: Grid) -> None:
    """Set the image on whole pixels, in memory, so that rounding cannot stretch and blur it."""
    outer = outer_matrix(image).multiply(shown_matrix(page))
    to_pixels = _square(outer.multiply(pdfium.PdfMatrix(*grid.matrix)).get())
    placed = _square(image.get_matrix().get()) @ to_pixels
    sides = placed[:2, :2]
    if np.hypot(*sides.T).min() < 1 or not np.isfinite(placed).all():
        return
    if np.abs(sides).min(axis=1).max() < _INSET:
        placed = np.round(placed)
    inwards = _INSET * placed[:2] / np.hypot(*placed[:2, :2].T)[:, None]
    placed[2] += inwards.sum(axis=0)
    placed[:2] -= 2 * inwards
    image.set_matrix(pdfium.PdfMatrix(*(placed @ np.linalg.inv(to_pixels))[:, :2].ravel()))


def _square(matrix: Sequence[float]) -> Array:
    return np.column_stack([np.reshape(matrix, (3, 2)), [0, 0, 1]]).astype(float)


def _finest(layers: list[_Layer], size: Array, points_per_inch: float) -> _Layer:
    """Copiers keep the writing in fine masks, whole or cut up, over a coarse background."""
    groups: list[list[_Layer]] = []
    for layer in sorted(layers, key=lambda layer: -layer.scale.prod()):
        if not groups or layer.scale.prod() < 0.95 * groups[-1][0].scale.prod():
            groups.append([])
        groups[-1].append(layer)
    areas = [sum(layer.area for layer in group) for group in groups]
    for group, area in zip(groups, areas, strict=True):
        # The largest piece has the scale that its rounded coordinates disturb least.
        largest = max(group, key=lambda layer: layer.area)
        body = [layer for layer in group if not in_margin(layer.low, layer.high, size)]
        masks = any(layer.shape for layer in body) or len({tuple(e.low) for e in body}) > 2
        scanned = largest.scale.max() * points_per_inch <= _FINEST_SCAN_DPI
        fits = (size * largest.scale).prod() <= MAX_PIXELS
        if area > max(areas) / 10 or (masks and scanned and fits):
            break
    return largest


def _grid(low: Array, high: Array, scale: Array, content: str, main: _Layer | None = None) -> Grid:
    shift = np.round((main.low - low) * scale) - main.low * scale if main else -low * scale
    width, height = (max(1, round(side)) for side in ((high - low) * scale).tolist())
    matrix = (scale[0], 0, 0, scale[1], shift[0], shift[1])
    return Grid(width, height, (scale[0], scale[1]), matrix, content)


def _placed(image: PlacedImage, shown: pdfium.PdfMatrix) -> _Layer | None:
    matrix = pdfium.PdfMatrix(*image.matrix).multiply(shown)
    corners = np.array([matrix.on_point(x, y) for x in (0, 1) for y in (0, 1)])
    sides = np.abs([[matrix.a, matrix.b], [matrix.c, matrix.d]])
    lengths = np.hypot(*sides.T)
    if lengths.min() < 1e-3 or not np.isfinite(corners).all():
        return None
    scale = np.array(image.size) / lengths
    square_to_page = bool((sides.min(axis=1) * scale.max() < _INSET).all())
    if not square_to_page:
        scale = np.full(2, scale.max())
    elif sides[0, 1] > sides[0, 0]:
        scale = scale[::-1]
    return _Layer(corners.min(axis=0), corners.max(axis=0), scale, square_to_page, image.shape)
