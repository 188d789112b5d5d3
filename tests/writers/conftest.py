from functools import cache

import cv2
import numpy as np
import pytest

from forensic.cleaning import prepare
from forensic.page import Page, Writing
from forensic.synthetic import synthetic_page


@pytest.fixture(scope="session")
def drawn():
    """Writing from a function that draws ink, as 1, on a blank sheet."""

    def writing(draw, shape=(200, 300), **fields):
        sheet = np.zeros(shape, np.uint8)
        draw(sheet)
        grey = cv2.blur(255 - 255 * sheet, (2, 2))
        return Writing(grey, sheet.astype(bool), 1.0, 3.0, **fields)

    return writing


@pytest.fixture(scope="session")
def hand():
    """A synthetic writer's page, cleaned."""
    return cache(lambda writer, seed, lines=3: prepare(Page(synthetic_page(writer, seed, lines))))
