import cv2
import numpy as np
import pytest

from forensic.cleaning import prepare
from forensic.loading import read_page
from forensic.page import Page
from forensic.validation.conditions import CONDITIONS
from recognition import UnsuitableError
from recognition.support.fonts import font_for, render

NOISE = np.random.default_rng(0).normal(0, 1, (900, 700))
WHITE = np.full((900, 700), 245, np.uint8)


@pytest.mark.parametrize(
    ("grey", "reason"),
    [
        (WHITE, "blank"),
        (np.uint8(225 + 2 * NOISE), "blank"),
        (WHITE * 0, "black"),
        (WHITE[:1, :1], "blank"),
        (CONDITIONS["ruled"](Page(WHITE)).grey, "ruled but empty"),
        (CONDITIONS["squared"](Page(WHITE)).grey, "ruled but empty"),
        (CONDITIONS["dotted"](Page(WHITE)).grey, "ruled but empty"),
        (np.uint8(np.clip(128 + 50 * NOISE, 0, 255)), "noise"),
        (np.uint8(cv2.GaussianBlur(NOISE, (0, 0), 3) < 0.1) * 255, "noise"),
        (cv2.circle(WHITE.copy(), (350, 450), 300, 0, 4), "none that look like writing"),
        (cv2.circle(WHITE.copy(), (300, 300), 9, 0, 2), "too little"),
    ],
)
def test_a_page_without_writing_is_unsuitable(grey, reason):
    with pytest.raises(UnsuitableError, match=reason):
        prepare(Page(grey))


@pytest.mark.parametrize("name", ["Landscape_1.jpg", "Portrait_1.jpg"])
def test_a_photograph_of_something_else_is_unsuitable(data, name):
    path = data / "image-formats" / "exif_orientation" / name
    with pytest.raises(UnsuitableError, match="picture of something else"):
        prepare(read_page(path.read_bytes(), name))


def test_a_good_page_has_no_warning(cleaned):
    assert cleaned.warnings == ()


def test_little_writing_and_low_resolution_are_warned_of(drawn_page):
    assert "little writing" in prepare(Page(drawn_page.grey[:230, :600])).warnings[0]
    small = cv2.resize(drawn_page.grey, None, fx=0.22, fy=0.22, interpolation=cv2.INTER_AREA)
    assert any("resolution is low" in warning for warning in prepare(Page(small)).warnings)


@pytest.mark.parametrize(
    "text", ["the sample that was sent to the laboratory", "കേരളം ഒരു നല്ല നാടാണ് മലയാളം നമ്മുടെ ഭാഷ"]
)
def test_print_alone_is_unsuitable(text):
    words = text.split()
    lines = [render(" ".join(words[n:] + words[:n]), font_for(text), 48) for n in range(4)]
    grey = np.vstack([np.pad(g, ((20, 20), (40, 1500 - g.shape[1])), "maximum") for g in lines])
    with pytest.raises(UnsuitableError, match="only machine print"):
        prepare(Page(grey))
