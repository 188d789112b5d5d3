import cv2
import numpy as np
import pytest

from tests.pages.pdf_maker import Maker


@pytest.fixture
def make():
    return Maker()


@pytest.fixture(scope="session")
def writing():
    """Black strokes on white, the same under no turn or mirror."""
    page = np.full((240, 400), 255, np.uint8)
    rng = np.random.default_rng(0)
    for y in range(40, 200, 45):
        for x in range(25, 300 + y // 3, 38):
            end = int(rng.integers(200, 340))
            cv2.ellipse(page, (x, y), (12, 14), int(rng.integers(360)), 0, end, 0, 3)
    page.flags.writeable = False
    return page
