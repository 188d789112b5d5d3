import io
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from forensic.loading import count_pages, read_page, read_pages
from forensic.page import Page
from recognition.support.errors import InputError


def pdf(*draws, size=(595.3, 841.9), **options):
    buffer = io.BytesIO()
    canvas = Canvas(buffer, size, **options)
    for draw in draws:
        draw(canvas)
        canvas.showPage()
    canvas.save()
    return buffer.getvalue()


def placed(picture, matrix=(144, 0, 0, 86.4, 33.3, 70.7), **options):
    def draw(canvas):
        canvas.saveState()
        canvas.transform(*matrix)
        canvas.drawImage(ImageReader(Image.fromarray(picture)), 0, 0, 1, 1, **options)
        canvas.restoreState()

    return draw


def by_hand(entries, *streams):
    """One page, 400 by 240 points, filled by an image with these entries for each stream."""
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"",
        b"<</Length 28>>stream\n400 0 0 240 0 0 cm /Scan Do \nendstream",
    ]
    pages = []
    for stream in streams:
        head = b"<</Subtype/Image/Width 400/Height 240%s/Length %d>>" % (entries, len(stream))
        objects.append(head + b"stream\n" + stream + b"\nendstream")
        objects.append(
            b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 400 240]/Contents 3 0 R"
            b"/Resources<</XObject<</Scan %d 0 R>>>>>>" % len(objects)
        )
        pages.append(b"%d 0 R" % len(objects))
    objects[1] = b"<</Type/Pages/Count %d/Kids[%s]>>" % (len(pages), b" ".join(pages))
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % pair for pair in enumerate(objects, 1))
    return b"%PDF-1.4\n" + body + b"trailer\n<</Root 1 0 R>>\n%%EOF\n"


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
@pytest.mark.parametrize(
    ("matrix", "shown", "dpi"),
    [
        ((144, 0, 0, 86.4, 33.3, 70.7), lambda w: w, (200, 200)),
        ((-144, 0, 0, 86.4, 333.3, 70.7), np.fliplr, (200, 200)),
        ((144, 0, 0, -172.8, 33.3, 270.7), np.flipud, (200, 100)),
        ((0, 144, -172.8, 0, 300.1, 70.7), np.rot90, (100, 200)),
    ],
)
def test_a_scan_comes_out_pixel_for_pixel_as_it_is_shown(writing, rotation, matrix, shown, dpi):
    def draw(canvas):
        canvas.setPageRotation(rotation)
        placed(writing, matrix)(canvas)

    page = read_page(pdf(draw), "scan.pdf")
    assert np.array_equal(page.grey, np.rot90(shown(writing), -rotation // 90))
    assert page.dpi == (dpi[::-1] if rotation % 180 else dpi)
    assert page.steps[0].settings["content"] == "embedded scan"


def test_an_ocr_layer_and_a_wrapping_form_change_nothing(writing):
    def draw(canvas):
        canvas.beginForm("scan")
        placed(writing)(canvas)
        canvas.endForm()
        canvas.transform(2, 0, 0, 2, 10, 20)
        canvas.doForm("scan")
        canvas.drawString(50, 100, "recognised text", mode=3)

    page = read_page(pdf(draw), "scan.pdf")
    assert np.array_equal(page.grey, writing) and page.dpi == (100, 100)


def test_what_covers_a_scan_still_covers_it(writing):
    def draw(canvas):
        placed(writing, (400, 0, 0, 240, 0, 0))(canvas)
        canvas.rect(0, 0, 200, 240, stroke=0, fill=1)

    grey = read_page(pdf(draw, size=(400, 240)), "redacted.pdf").grey
    middle = grey.shape[1] // 2
    assert grey[2:-2, 2 : middle - 2].max() == 0 and grey[:, middle:].mean() > 200


def test_soft_masks_and_stencils_hold_the_ink(writing):
    only_alpha = np.dstack([0 * writing] * 3 + [255 - writing])
    assert np.array_equal(read_page(pdf(placed(only_alpha, mask="auto")), "mask").grey, writing)
    stencil = by_hand(b"/ImageMask true", np.packbits(writing > 128).tobytes())
    assert np.array_equal(read_page(stencil, "stencil").grey, writing)


def test_a_scan_in_strips_is_put_together(writing):
    def draw(canvas):
        placed(writing[:120], (144, 0, 0, 43.2, 20, 143.2))(canvas)
        placed(writing[120:], (144, 0, 0, 43.2, 20, 100))(canvas)

    assert np.array_equal(read_page(pdf(draw), "strips").grey, writing)


def test_blank_and_drawn_pages_are_pages_at_300_dpi(writing):
    data = pdf(placed(writing), lambda c: None, lambda c: c.line(0, 9, 99, 9), size=(216, 216))
    _, blank, drawn = read_pages(data, "mixed.pdf")
    assert count_pages(data, "mixed.pdf") == 3
    assert blank.grey.min() == 255 and drawn.grey.min() == 0
    assert drawn.grey.shape == (900, 900) and drawn.dpi == (300, 300)


def test_a_blank_scan_is_read_without_a_complaint(writing, caplog):
    page = read_page(pdf(placed(np.full_like(writing, 255))), "back.pdf", 1)
    assert page.grey.min() == 255 and not caplog.records


@pytest.mark.parametrize("coding", ["DCT", "Flate", "JPX"])
def test_a_broken_scan_is_an_error_and_the_next_page_is_read(writing, coding):
    buffer = io.BytesIO()
    Image.fromarray(writing).save(buffer, "JPEG2000" if coding == "JPX" else "JPEG")
    whole = zlib.compress(writing.tobytes()) if coding == "Flate" else buffer.getvalue()
    entries = b"/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/%sDecode" % coding.encode()
    cut = whole[: 40 if coding == "JPX" else len(whole) // 2]
    broken, sound = read_pages(by_hand(entries, cut, whole), "scan.pdf")
    assert "scan.pdf, page 1: the image data is damaged" in str(broken)
    assert isinstance(sound, Page)


def test_encryption_is_named_unless_the_file_opens_without_a_password(writing):
    with pytest.raises(InputError, match="encrypted"):
        read_page(pdf(placed(writing), encrypt="secret"), "locked.pdf")
    data = pdf(placed(writing), encrypt=StandardEncryption("", "owner"))
    assert np.array_equal(read_page(data, "restricted.pdf").grey, writing)


def test_a_huge_embedded_image_is_refused():
    data = by_hand(b"/ImageMask true", b"").replace(b"400/Height 240", b"30000/Height 30000")
    with pytest.raises(InputError, match="150 million pixels"):
        read_page(data, "huge.pdf")


def test_threads_may_read_at_once(writing):
    data = pdf(placed(writing), placed(writing))
    with ThreadPoolExecutor(4) as pool:
        files = list(pool.map(lambda _: list(read_pages(data, "scan.pdf")), range(16)))
    assert all(np.array_equal(page.grey, writing) for pages in files for page in pages)
