"""What a PDF page has besides images, and the pixel grid on which it is drawn.

Positions are points on the page as it is shown.
"""

import math
from collections.abc import Sequence
from ctypes import c_float
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from pikepdf import Rectangle

from forensic.loading.pdf_streams import PlacedImage
from forensic.loading.refusals import MAX_PIXELS
from recognition.arrays import Array

# The share of the page's height, at its head and its foot, where apps and clerks put their notes.
_MARGIN = 0.08
_RECTANGLE_SEGMENTS = 5
# How far, in points, a logo may reach beyond its link.
_LINK_SLACK = 2

_DRAWING_DPI = 300
_LONGEST_DRAWING = 7000
# A coarse image under a pen's vector strokes must not make those strokes coarse too.
_SHORTEST_MIXED = 1600
# Anything finer that covers little of the page is an emblem, and no layer of a scan.
_FINEST_SCAN_DPI = 1250
# PDFium rounds an image's edges outwards, so they are set this many pixels inside their places.
_INSET = 0.02


@dataclass(frozen=True, eq=False)
class Marks:
    """`footers` is typed text in the margins of a page that has none elsewhere.

    Of the `others`, `free_form` ones may be writing.
    """

    footers: list[pdfium.PdfObject]
    others: bool
    free_form: bool


def page_marks(page: pdfium.PdfPage, annotated: bool) -> Marks:
    """An `annotated` page has annotations that PDFium will draw over its content."""
    size, shown = np.array(page.get_size()), shown_matrix(page)
    footers, others, free_form = [], annotated, False
    typed_page = False
    for item in objects_of(page):
        if not _is_visible(item):
            continue
        left, bottom, right, top = item.get_bounds()
        matrix = outer_matrix(item).multiply(shown)
        corners = np.array([matrix.on_point(x, y) for x in (left, right) for y in (bottom, top)])
        aside = in_margin(corners.min(axis=0), corners.max(axis=0), size)
        if aside and item.type == raw.FPDF_PAGEOBJ_TEXT:
            footers.append(item)
            continue
        others, typed_page = True, typed_page or item.type == raw.FPDF_PAGEOBJ_TEXT
        if item.type == raw.FPDF_PAGEOBJ_PATH and not aside:
            free_form = free_form or _is_free_form(item)
    return Marks([] if typed_page else footers, others, free_form)


def badges_of(page: pdfium.PdfPage, links: Sequence[Rectangle]) -> list[pdfium.PdfObject]:
    return [
        image
        for image in (objects_of(page, raw.FPDF_PAGEOBJ_IMAGE) if links else ())
        if is_badge(image.get_matrix().multiply(outer_matrix(image)).get(), page, links)
    ]


def is_badge(matrix: Sequence[float], page: pdfium.PdfPage, links: Sequence[Rectangle]) -> bool:
    """Whether the image at this place is a scanning app's logo: in a margin, and under a link.

    Without a link of about its own size, it may be a signature that was pasted there.
    """
    if not links:
        return False
    placed = pdfium.PdfMatrix(*matrix)
    left, bottom, right, top = placed.on_rect(0, 0, 1, 1)
    shown = np.reshape(placed.multiply(shown_matrix(page)).on_rect(0, 0, 1, 1), (2, 2))
    return in_margin(shown[0], shown[1], np.array(page.get_size())) and any(
        max(link.llx - left, link.lly - bottom, right - link.urx, top - link.ury) <= _LINK_SLACK
        and link.height < 3 * (top - bottom)
        and link.width < 10 * (right - left)
        for link in links
    )


def objects_of(page: pdfium.PdfPage, kind: int | None = None) -> list[pdfium.PdfObject]:
    return list(page.get_objects(None if kind is None else [kind], max_depth=64))


def in_margin(low: Array, high: Array, size: Array) -> bool:
    return bool(high[1] <= _MARGIN * size[1] or low[1] >= (1 - _MARGIN) * size[1])


def shown_matrix(page: pdfium.PdfPage) -> pdfium.PdfMatrix:
    """From the page's own space to points from the top left corner after its rotation."""
    left, bottom, right, top = page.get_bbox()
    turns = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return pdfium.PdfMatrix(*turns[page.get_rotation()])


def outer_matrix(item: pdfium.PdfObject) -> pdfium.PdfMatrix:
    """From the space of the form that holds the item to the page's own."""
    matrix, form = pdfium.PdfMatrix(), item.container
    while form is not None:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    return matrix


def _is_visible(item: pdfium.PdfObject) -> bool:
    if item.type == raw.FPDF_PAGEOBJ_TEXT:
        # OCR puts its text over the scan in this mode.
        return raw.FPDFTextObj_GetTextRenderMode(item) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return item.type not in (raw.FPDF_PAGEOBJ_FORM, raw.FPDF_PAGEOBJ_IMAGE)


def _is_free_form(path: pdfium.PdfObject) -> bool:
    """Anything but a level or upright line or box. A pen's stroke may come in single segments."""
    count = raw.FPDFPath_CountSegments(path)
    if count > _RECTANGLE_SEGMENTS:
        return True
    points = []
    for index in range(count):
        x, y = c_float(), c_float()
        raw.FPDFPathSegment_GetPoint(raw.FPDFPath_GetPathSegment(path, index), x, y)
        points.append((x.value, y.value))
    return count > 1 and bool(np.diff(points, axis=0).all(axis=1).any())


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
