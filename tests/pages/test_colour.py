import io

import numpy as np
import pytest
from PIL import Image

from forensic.loading import read_page

BLUE, CREAM = (20, 40, 160), (250, 244, 225)


def read(image, kind, **options):
    buffer = io.BytesIO()
    image.save(buffer, kind, **options)
    return read_page(buffer.getvalue(), "scan")


@pytest.mark.parametrize(
    ("kind", "mode"),
    [("PNG", "RGB"), ("PNG", "RGBA"), ("JPEG", "RGB"), ("TIFF", "CMYK"), ("PDF", "RGB")],
)
def test_colour_is_kept_beside_the_grey(writing, kind, mode):
    rgb = np.where(writing[..., None] < 128, BLUE, CREAM).astype(np.uint8)
    page = read(Image.fromarray(rgb).convert(mode), kind)
    assert page.colour.shape == (*page.grey.shape, 3)
    assert np.abs(page.colour.astype(int) - rgb).mean() < 7  # JPEG smears colour.


def test_colour_turns_with_the_grey(writing):
    rgb = np.where(writing[..., None] < 128, BLUE, CREAM).astype(np.uint8)
    tags = Image.Exif()
    tags[274] = 6
    page = read(Image.fromarray(rgb), "PNG", exif=tags)
    assert np.array_equal(page.colour[..., 0] < 128, page.grey < 128)


@pytest.mark.parametrize("mode", ["L", "RGB", "P"])
def test_a_grey_picture_has_no_colour(writing, mode):
    assert read(Image.fromarray(writing).convert(mode), "PNG").colour is None
