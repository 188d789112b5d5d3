"""What a PDF page has besides images. Positions are in points of the page as it is shown."""

from collections.abc import Sequence
from ctypes import c_float
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from pikepdf import Rectangle

from recognition.arrays import Array

# The share of the page's height, at its head and its foot, where apps and clerks put their notes.
_MARGIN = 0.08
_RECTANGLE_SEGMENTS = 5
# How far, in points, a logo may reach beyond its link.
_LINK_SLACK = 2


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
