"""The pixel grid on which a PDF page is drawn. Positions are points on the page as it is shown."""

import math
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from forensic.loading.limits import MAX_PIXELS
from recognition.arrays import Array

_DRAWING_DPI = 300
_LONGEST_DRAWING = 7000
# A coarse image under vector marks must not make those marks coarse too.
_SHORTEST_MIXED = 1600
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
class _Scan:
    low: Array
    high: Array
    scale: Array
    square_to_page: bool

    @property
    def area(self) -> float:
        return float(np.prod(self.high - self.low))


def page_grid(page: pdfium.PdfPage) -> Grid:
    """The scan's own grid where the page is only a scan, else the whole page at a fitting scale."""
    size, shown = np.array(page.get_size()), _shown(page)
    scans, marked = [], _has_annotations(page)
    for item in page.get_objects():
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            scan = _placed(item, shown)
            if scan and (scan.high > 0).all() and (scan.low < size).all():
                scans.append(scan)
        else:
            marked = marked or _is_visible(item)
    drawing = np.full(2, min(_DRAWING_DPI / 72, _LONGEST_DRAWING / size.max()))
    if not scans or (marked and sum(scan.area for scan in scans) < 0.1 * size.prod()):
        return _grid(np.zeros(2), size, drawing, "drawing")
    # Compact scans keep the writing in a fine layer over a coarse background.
    largest = max(scan.area for scan in scans)
    main = max((s for s in scans if s.area > largest / 10), key=lambda s: s.scale.prod())
    if marked:
        low, high = np.zeros(2), size
        scale = main.scale * math.ceil(_SHORTEST_MIXED / (size * main.scale).max())
        if (size * scale).prod() > MAX_PIXELS:
            return _grid(low, high, drawing, "drawing")
    else:
        low = np.min([scan.low for scan in scans], axis=0).clip(0, size)
        high = np.max([scan.high for scan in scans], axis=0).clip(0, size)
        scale = main.scale
    plain = len(scans) == 1 and not marked and main.square_to_page
    return _grid(low, high, scale, "embedded scan" if plain else "composed scan", main)


def inset(image: pdfium.PdfImage) -> None:
    """Shrink the image, in memory, so that rounding cannot stretch it by a pixel and blur it."""
    across, down = _INSET / np.array(image.get_px_size())
    shrink = pdfium.PdfMatrix(1 - 2 * across, 0, 0, 1 - 2 * down, across, down)
    image.set_matrix(shrink.multiply(image.get_matrix()))


def _grid(low: Array, high: Array, scale: Array, content: str, main: _Scan | None = None) -> Grid:
    shift = np.round((main.low - low) * scale) - main.low * scale if main else -low * scale
    width, height = (max(1, round(side)) for side in ((high - low) * scale).tolist())
    matrix = (scale[0], 0, 0, scale[1], shift[0], shift[1])
    return Grid(width, height, (scale[0], scale[1]), matrix, content)


def _shown(page: pdfium.PdfPage) -> pdfium.PdfMatrix:
    """From the page's own space to points from the top left corner after its rotation."""
    left, bottom, right, top = page.get_bbox()
    turns = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }
    return pdfium.PdfMatrix(*turns[page.get_rotation()])


def _placed(image: pdfium.PdfImage, shown: pdfium.PdfMatrix) -> _Scan | None:
    matrix, form = image.get_matrix(), image.container
    while form is not None:
        matrix, form = matrix.multiply(form.get_matrix()), form.container
    matrix = matrix.multiply(shown)
    corners = np.array([matrix.on_point(x, y) for x in (0, 1) for y in (0, 1)])
    sides = np.abs([[matrix.a, matrix.b], [matrix.c, matrix.d]])
    lengths = np.hypot(*sides.T)
    if lengths.min() < 1e-3:
        return None
    scale = np.array(image.get_px_size()) / lengths
    square_to_page = bool((sides.min(axis=1) * scale.max() < _INSET).all())
    if not square_to_page:
        scale = np.full(2, scale.max())
    elif sides[0, 1] > sides[0, 0]:
        scale = scale[::-1]
    return _Scan(corners.min(axis=0), corners.max(axis=0), scale, square_to_page)


def _is_visible(item: pdfium.PdfObject) -> bool:
    if item.type == raw.FPDF_PAGEOBJ_TEXT:
        # OCR puts its text over the scan in this mode.
        return raw.FPDFTextObj_GetTextRenderMode(item) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return item.type != raw.FPDF_PAGEOBJ_FORM


def _has_annotations(page: pdfium.PdfPage) -> bool:
    return raw.FPDFPage_GetAnnotCount(page) > 0
