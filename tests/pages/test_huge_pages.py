import io

import numpy as np
import pytest
from PIL import Image

from forensic.cleaning.colour import colour_in, page_colour
from forensic.cleaning.view import View
from forensic.loading import coarse_colour, grey, read_page


@pytest.fixture(autouse=True)
def all_are_huge(monkeypatch):
    monkeypatch.setattr(grey, "_HUGE", 0)
    monkeypatch.setattr(grey, "_BAND_PIXELS", 5000)


@pytest.mark.parametrize("ink", [(20, 40, 160), (255, 255, 90)], ids=["blue", "yellow"])
@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "PDF"])
def test_coarse_colour_lies_where_the_full_colour_does_and_leaves_the_grey(format, ink):
    pixels = np.full((403, 301, 3), 255, np.uint8)
    pixels[300:390, 200:210] = pixels[40:50, 30:270] = ink
    Image.fromarray(pixels).save(file := io.BytesIO(), format)
    full = read_page(file.getvalue(), "page")
    with coarse_colour():
        coarse = read_page(file.getvalue(), "page")
    assert (full.colour.shape, coarse.colour.shape) == ((403, 301, 3), (101, 76, 3))
    assert np.array_equal(full.grey, coarse.grey)
    assert full.steps == coarse.steps
    view = View(full.grey, np.eye(3)).resized(0.125, 0.125)
    first, second = (colour_in(page_colour(each), view).astype(int) for each in (full, coarse))
    assert np.abs(first - second).mean() < 2
