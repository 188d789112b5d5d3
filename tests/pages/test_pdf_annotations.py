"""What pens, form fillers and reviewers add to a PDF page."""

import numpy as np
import pytest
from pikepdf import Dictionary, Name

from tests.pages.pdf_maker import HEIGHT, WIDTH

pytestmark = pytest.mark.filterwarnings("ignore:This document has 1 form widget")


@pytest.mark.parametrize("kind", ["/Widget", "/Stamp", "/FreeText", "/Watermark", "/Link"])
@pytest.mark.parametrize("states", [False, True])
def test_writing_in_any_annotation_is_drawn_pixel_for_pixel(make, writing, kind, states):
    lying = make.draw(make.image(np.rot90(writing).copy()), "10 0 0 10 0 0 cm")
    form = make.form(lying, BBox=[0, 0, 10, 10], Matrix=[0, -1, 1, 0, 7, 7])
    normal = Dictionary(On=form) if states else form
    make.annotate(kind, AP=Dictionary(N=normal), AS=Name.On, FT=Name.Sig)
    page = make.read("2 0 0 2 5 5 cm q 0 0 1 1 re W n")
    assert np.array_equal(page.grey, writing) and page.dpi == (300, 300)
    make.page.Annots[0].F = 2
    assert make.read().grey.min() == 255


@pytest.mark.parametrize(
    ("kind", "key"), [("/Ink", "InkList"), ("/PolyLine", "Vertices"), ("/Line", "L")]
)
def test_a_pens_annotation_without_a_picture_is_drawn_finely_over_a_coarse_scan(make, kind, key):
    path = [0, 0, WIDTH, HEIGHT]
    make.annotate(kind, **{key: [path] if kind == "/Ink" else path})
    grey = make.read(make.draw(make.image(np.full((60, 100), 240, np.uint8)))).grey
    assert grey.shape == (960, 1600) and grey[480, 800] == 0 and grey[100, 100] == 240


def test_a_curve_of_pdf_2_is_drawn(make):
    make.annotate("/Ink", Path=[[0, 0], [0, 48, 96, 48, 96, 0]])
    assert np.argmin(make.read().grey[:, 200]) == pytest.approx(240 - 36 / 0.24, abs=2)


@pytest.mark.parametrize("entries", [{"FT": Name.Sig}, {"FT": Name.Btn, "V": Name.On}])
def test_a_state_that_is_not_named_is_the_fields_value_or_the_only_one(make, writing, entries):
    form = make.form(make.draw(make.image(writing)))
    make.annotate("/Widget", AP={"/N": {"/On": form}}, **entries)
    assert np.array_equal(make.read().grey, writing)
    make.annotate("/Widget", AP={"/N": {"/On": form}}, FT=Name.Btn)
    assert make.read().grey.min() == 255


def test_a_buttons_icon_is_drawn_in_its_own_proportions(make, writing):
    make.page.MediaBox = box = [0, 0, 2 * WIDTH, HEIGHT]
    make.annotate("/Widget", Rect=box, MK={"/I": make.form(make.draw(make.image(writing)))})
    page = make.read()
    assert np.array_equal(page.grey, writing) and page.dpi == (300, 300)


@pytest.mark.parametrize(
    ("kind", "entries"),
    [
        ("/Highlight", {}),
        ("/Square", {"BM": Name.Multiply}),
        ("/Ink", {"InkList": [[0, 28, WIDTH, 28]], "C": [1, 1, 0], "CA": 0.3, "BS": {"/W": 25}}),
    ],
)
def test_writing_shows_through_a_highlighter(make, writing, kind, entries):
    band = {} if kind == "/Ink" else {"AP": {"/N": make.form("1 1 0 rg 0 10 96 30 re f")}}
    make.annotate(kind, **entries, **band)
    grey = make.read(make.draw(make.image(writing))).grey
    assert np.array_equal(grey < 128, writing < 128) and not np.array_equal(grey, writing)


def test_a_layer_that_is_off_hides_its_own_annotation_alone(make, writing):
    layer = make.pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Draft"))
    make.pdf.Root.OCProperties = Dictionary(OCGs=[layer], D={"/OFF": [layer]})
    shared = {"/N": make.form(make.draw(make.image(writing)))}
    make.annotate("/Stamp", OC=layer, AP=shared)
    assert make.read().grey.min() == 255
    make.page.Annots.append(Dictionary(Subtype=Name.Stamp, Rect=[0, 0, WIDTH, HEIGHT], AP=shared))
    assert np.array_equal(make.read().grey, writing)


@pytest.mark.parametrize(
    ("kind", "entries", "said"),
    [
        ("/Ink", {"InkList": [[0, 0, 9, 9]], "F": 36}, ["shown only in print"]),
        ("/Widget", {"FT": Name.Tx, "V": "Anil"}, ["Typed text"]),
        ("/FreeText", {"Contents": "Anil"}, ["Typed text"]),
        ("/Widget", {"FT": Name.Tx, "V": ""}, []),
        ("/Widget", {"FT": Name.Tx, "F": 2}, []),
    ],
)
def test_what_is_not_drawn_is_named(make, writing, kind, entries, said):
    make.annotate(kind, **entries)
    page = make.read(make.draw(make.image(writing)))
    assert np.array_equal(page.grey, writing)
    assert all(words in warning for words, warning in zip(said, page.warnings, strict=True))
