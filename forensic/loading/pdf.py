"""PDF pages, drawn on the pixel grid of their own scan so that its pixels come out unchanged.

Drawing, unlike extracting the image, honours masks, crops, rotation and whatever lies on top.
"""

import threading
import zlib
from contextlib import closing

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from forensic.loading.document import plausible_dpi
from forensic.loading.grey import to_grey
from forensic.loading.limits import DAMAGED, TRUNCATED, Refusal, check_pixels
from forensic.loading.pdf_layout import Grid, inset, page_grid
from forensic.page import Page, Step

# PDFium may be used by one thread at a time, even for different documents.
PDFIUM_LOCK = threading.RLock()


class Pdf:
    def __init__(self, data: bytes) -> None:
        # PDFium mends a cut file silently, and shows what is missing as blank paper.
        end = data.rfind(b"%%EOF")
        if end < 0 or data.find(b" obj", end) >= 0:
            raise Refusal(TRUNCATED)
        with PDFIUM_LOCK:
            try:
                self._document = pdfium.PdfDocument(data)
            except pdfium.PdfiumError as error:
                if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
                    raise Refusal(
                        "the PDF is encrypted. Open it with its password and save a copy without."
                    ) from error
                raise Refusal(
                    "the PDF is damaged or has no pages. Copy or scan it again."
                ) from error
            self.count = len(self._document)
        self._data, self._drawn = data, False

    def decode(self, index: int) -> Page:
        with PDFIUM_LOCK:
            if self._drawn:
                # A document keeps the data of every page that it has drawn.
                self._document.close()
                self._document = pdfium.PdfDocument(self._data)
            self._drawn = True
            with closing(self._document[index]) as page:
                scans = list(page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
                for scan in scans:
                    check_pixels(*scan.get_px_size())
                grid = page_grid(page)
                check_pixels(grid.width, grid.height)
                for scan in scans:
                    _check_stream(scan)
                    inset(scan)
                image = _draw(page, grid)
                if all(low == high for low, high in image.getextrema()):  # type: ignore[misc]
                    for scan in scans:
                        scan.get_bitmap()  # Raises if the blank is a failure to decode.
        grey, steps, colour = to_grey(image)
        dpi = plausible_dpi(*grid.scale, factor=72)
        drawn = Step("decode", {"format": "PDF", "content": grid.content, "dpi": dpi and list(dpi)})
        return Page(grey, dpi=dpi, steps=(drawn, *steps), colour=colour)

    def close(self) -> None:
        with PDFIUM_LOCK:
            self._document.close()


def _draw(page: pdfium.PdfPage, grid: Grid) -> Image.Image:
    size = grid.width, grid.height
    with closing(pdfium.PdfBitmap.new_native(*size, raw.FPDFBitmap_BGRx)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *size)
        raw.FPDF_RenderPageBitmapWithMatrix(
            bitmap, page, raw.FS_MATRIX(*grid.matrix), raw.FS_RECTF(0, 0, *size), raw.FPDF_ANNOT
        )
        return Image.frombytes("RGB", size, bitmap.buffer, "raw", "BGRX", bitmap.stride)


def _check_stream(scan: pdfium.PdfImage) -> None:
    """PDFium draws as much of a broken image as it can and says nothing."""
    filters = scan.get_filters()
    if filters[-1:] == ["DCTDecode"]:
        stream = bytes(scan.get_data(decode_simple=True))
        if stream.rfind(b"\xff\xd9") <= stream.find(b"\xff\xda"):
            raise Refusal(DAMAGED)
    elif filters[:1] == ["FlateDecode"]:
        width, height = scan.get_px_size()
        stream, inflater = bytes(scan.get_data()), zlib.decompressobj()
        room = 8 * (width + 1) * height + 2**16  # Four channels of 16 bits.
        for start in range(0, len(stream), 2**14):
            room -= len(inflater.decompress(stream[start : start + 2**14]))
            if inflater.eof or room < 0:
                break
        if not inflater.eof:
            raise Refusal(DAMAGED)
