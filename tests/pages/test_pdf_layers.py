"""PDFs as copiers, phone apps and form fillers make them."""

import io
import struct
import zlib

import cv2
import numpy as np
import pikepdf
import pytest
import tifffile
from pikepdf import Dictionary, Name
from PIL import Image

from forensic.loading import read_page
from recognition import InputError
from tests.pages.pdf_maker import HEIGHT, WHOLE, WIDTH, Maker

pytestmark = pytest.mark.filterwarnings("ignore:This document has 1 form widget")


def flat(level, shape=(60, 100)):
    return np.full(shape, level, np.uint8)


def pieces(writing):
    """Each mark with its place, rounded as a copier would write it."""
    _, labels, boxes, _ = cv2.connectedComponentsWithStats(np.uint8(writing < 128))
    for label, (x, y, width, height, _) in enumerate(boxes[1:], 1):
        across, up, left, low = np.array([width, height, x, 240 - y - height]) * 0.24 + 0.004
        place = f"{across:.3f} 0 0 {up:.3f} {left:.3f} {low:.3f} cm"
        yield labels[y : y + height, x : x + width] == label, place


def soft_mask_in_the_state(make, writing):
    group = Dictionary(S=Name.Transparency, CS=Name.DeviceGray)
    shape = make.form(make.draw(make.image(255 - writing)), Group=group)
    make.resources.ExtGState.G = Dictionary(SMask=Dictionary(S=Name.Luminosity, G=shape))
    return "/G gs " + make.draw(make.image(flat(0)))


LAYERINGS = {
    "stencil": lambda m, w: m.draw(m.image(w < 128)),
    "mask": lambda m, w: m.draw(m.image(flat(0), Mask=m.image(w < 128))),
    "soft mask": lambda m, w: m.draw(m.image(flat(0), SMask=m.image(255 - w))),
    "mask of one colour": lambda m, w: m.draw(m.image(flat(0, (1, 1)), Mask=m.image(w < 128))),
    "colour key": lambda m, w: "".join(
        m.draw(m.image(np.uint8(~p) * 255, Mask=[255, 255]), at) for p, at in pieces(w)
    ),
    "mask in a form": lambda m, w: m.draw(m.form(LAYERINGS["mask"](m, w)), ""),
    "soft mask in the state": soft_mask_in_the_state,
    "stencils cut up": lambda m, w: "".join(m.draw(m.image(p), at) for p, at in pieces(w)),
    "masks cut up": lambda m, w: "".join(
        m.draw(m.image(flat(0, (2, 2)), Mask=m.image(p)), at) for p, at in pieces(w)
    ),
    "inline stencil": lambda m, w: (
        f"{WHOLE} BI /W 400 /H 240 /IM true /F /AHx ID "
        f"{np.packbits(w > 128, axis=1).tobytes().hex()}> EI"
    ),
}


@pytest.mark.parametrize("layering", LAYERINGS)
@pytest.mark.parametrize("kept", [np.s_[:, :], np.s_[20:60, :90]], ids=["a page", "two marks"])
def test_a_layered_scan_is_read_at_its_finest_layer(make, writing, layering, kept):
    shown = np.full_like(writing, 255)
    shown[kept] = writing[kept]
    page = make.read(make.draw(make.image(flat(240))) + LAYERINGS[layering](make, shown))
    assert page.dpi == pytest.approx((300, 300), abs=0.3)
    assert np.array_equal(page.grey < 128, shown < 128) and not page.warnings


@pytest.mark.parametrize("place", [WHOLE, "48 0 0 28.8 20 20 cm"], ids=["full", "with margins"])
def test_a_footer_and_a_link_change_nothing(make, writing, place):
    scan = make.draw(make.image(writing), place)
    plain = make.read(scan)
    make.annotate("/Link", Rect=[0, 0, 50, 5])
    marked = make.read(scan + "BT /F 3 Tf 2 1 Td (Scanned with an app) Tj ET")
    assert np.array_equal(marked.grey, writing) and marked.dpi == plain.dpi


@pytest.mark.parametrize("place", [WHOLE, "48 0 0 28.8 20 20 cm"], ids=["full", "with margins"])
def test_an_apps_linked_logo_changes_nothing_but_a_pasted_picture_is_kept(make, writing, place):
    content = make.draw(make.image(writing), place)
    content += make.draw(make.image(flat(0)), "9 0 0 3 80 1 cm")
    frame = Dictionary(N=make.form("9 w 0 0 96 57 re S"))
    make.annotate("/Link", Rect=[79, 0, 90, 4], A={"/URI": "app"}, AP=frame)
    page = make.read(content)
    assert np.array_equal(page.grey, writing) and "linked logo" in page.steps[-1].action
    make.page.Annots[0].Rect = [0, 0, WIDTH, HEIGHT]
    assert (make.read(content).grey == 0).sum() > (writing == 0).sum() + 300


def test_a_logo_a_frame_or_typing_leaves_the_scans_grid_and_is_drawn(make, writing):
    logo = make.draw(
        make.image(flat(0, (40, 40)), SMask=make.image(flat(255, (40, 40)))), "3 0 0 3 0 0 cm"
    )
    marks = "0 0 96 2 re f BT /F 9 Tf 84 45 Td (7) Tj ET"
    page = make.read(make.draw(make.image(writing)) + logo + marks)
    assert page.dpi == (300, 300) and np.array_equal(page.grey[:220, :340], writing[:220, :340])
    assert page.grey[:60, 345:].min() < 100


def test_user_units_scale_the_resolution(make, writing):
    make.page.UserUnit = 2
    assert make.read(make.draw(make.image(writing))).dpi == (150, 150)
    drawing = make.read("0 0 m 9 9 l S")
    assert (drawing.dpi, drawing.grey.shape) == ((300, 300), (480, 800))


def coded(writing, coding):
    buffer = io.BytesIO()
    if coding == "CCITTFax":
        Image.fromarray(writing < 128).save(buffer, "TIFF", compression="group4")
        page = tifffile.TiffFile(io.BytesIO(buffer.getvalue())).pages[0]
        return buffer.getvalue()[page.dataoffsets[0] :][: page.databytecounts[0]]
    if coding in ("DCT", "JPX"):
        Image.fromarray(writing).save(buffer, "JPEG" if coding == "DCT" else "JPEG2000")
        return buffer.getvalue()
    rows = [row.tobytes() for row in writing.reshape(-1, 100)]
    return {
        "Flate": zlib.compress(writing.tobytes()),
        "RunLength": b"".join(b"\x63" + row for row in rows),
        "ASCIIHex": writing.tobytes().hex().encode(),
        "": writing.tobytes(),
    }[coding]


@pytest.mark.parametrize("coding", ["Flate", "RunLength", "ASCIIHex", "", "DCT", "JPX", "CCITTFax"])
@pytest.mark.parametrize("role", ["scan", "mask", "annotation"])
def test_a_cut_stream_is_an_error_wherever_it_is(writing, coding, role):
    def read(data):
        make, entries = Maker(), {"Filter": Name(f"/{coding}Decode")} if coding else {}
        if coding == "CCITTFax":
            entries |= {"BitsPerComponent": 1, "DecodeParms": Dictionary(K=-1, Columns=400)}
        image = make.image(writing, data, **entries)
        content = make.draw(make.image(flat(0), SMask=image) if role == "mask" else image)
        if role == "annotation":
            make.annotate("/Stamp", AP=Dictionary(N=make.form(content)))
        return make.read("" if role == "annotation" else content)

    whole = coded(writing, coding)
    assert np.array_equal((read(whole).grey < 128) ^ (role == "mask"), writing < 128)
    with pytest.raises(InputError, match="damaged"):
        read(whole[: len(whole) * 2 // 3])


@pytest.mark.parametrize("options", [{}, {"restart_marker_rows": 1}, {"optimize": True}])
def test_a_cut_jpeg_is_an_error_though_it_was_given_an_end(make, writing, options):
    Image.fromarray(writing).save(buffer := io.BytesIO(), "JPEG", **options)
    whole = buffer.getvalue()
    cut = whole[: len(whole) // 2].rstrip(b"\xff") + whole[-2:]
    assert np.array_equal(read_page(whole, "scan").grey < 128, writing < 128)
    with pytest.raises(InputError, match="truncated"):
        read_page(cut, "scan")
    with pytest.raises(InputError, match="truncated"):
        make.read(make.draw(make.image(writing, cut, Filter=Name.DCTDecode)))


def test_cut_or_missing_content_is_an_error_and_an_unknown_coding_is_not_damage(make, writing):
    strokes = zlib.compress(b"".join(b"%d 0 m 9 9 l S " % x for x in range(90)))
    form = make.form("")
    form.write(strokes[:-40], filter=Name.FlateDecode)
    for content in (make.draw(form, ""), "/Absent Do"):
        with pytest.raises(InputError, match="damaged"):
            make.read(content)
    with pytest.raises(InputError, match="coded as JXLDecode is not supported"):
        make.read(make.draw(make.image(writing, Filter=Name.JXLDecode)))


def test_jbig2_is_read_whole_and_refused_cut(make, writing):
    height, width = writing.shape
    Image.fromarray(writing < 128).save(buffer := io.BytesIO(), "TIFF", compression="group4")
    with Image.open(buffer) as fax:
        (start,), (length,) = fax.tag_v2[273], fax.tag_v2[279]
    # A page, and one region in the coding that JBIG2 shares with a fax (ITU-T T.88, 7.4.6).
    size = struct.pack(">II8x", width, height)
    segments = {48: size + bytes(3), 38: size + b"\0\1" + buffer.getvalue()[start : start + length]}
    whole = b"".join(
        struct.pack(">IBBBI", number, kind, 0, 1, len(body)) + body
        for number, (kind, body) in enumerate(segments.items())
    )

    def read(coded):
        image = make.image(writing, coded, Filter=Name.JBIG2Decode, BitsPerComponent=1)
        return make.read(make.draw(image))

    assert np.array_equal(read(whole).grey < 128, writing < 128)
    with pytest.raises(InputError, match="damaged"):
        read(whole[: -length // 3])


def test_real_jbig2_is_read_whole_and_refused_cut(data):
    path = data / "image-formats" / "pdf_ocrmypdf" / "jbig2.pdf"
    assert read_page(path.read_bytes(), "scan").grey.shape == (3300, 2550)
    with pikepdf.open(path) as pdf:
        ((_, image),) = pdf.pages[0].Resources.XObject.items()
        image.write(
            image.read_raw_bytes()[:-900], filter=image.Filter, decode_parms=image.DecodeParms
        )
        pdf.save(buffer := io.BytesIO())
    with pytest.raises(InputError, match="damaged"):
        read_page(buffer.getvalue(), "scan")


@pytest.mark.parametrize(
    "harm", [(b"startxref\n", b"startxref\n1"), (b"/Length 96000", b"/Length 95000")]
)
def test_a_repaired_file_is_read_with_a_warning(make, writing, run, tmp_path, harm):
    data = make.saved(make.draw(make.image(writing))).replace(*harm)
    assert np.array_equal(read_page(data, "scan").grey, writing)
    (tmp_path / "scan.pdf").write_bytes(data)
    (record,) = run("binarize", "scan.pdf", "--out", "out", "--json").records
    assert "was repaired" in record["warnings"][0]
