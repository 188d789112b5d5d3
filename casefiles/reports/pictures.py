"""The report's pictures of pages, lines and letters."""

import cv2
import numpy as np

from casefiles.reports.pdf.blocks import Image
from forensic.explanation.comparison import whitened_paper
from forensic.page import HAND_SIZE, Page, Region, Writing
from forensic.segmentation.cutting import cut, strip_box
from recognition.arrays import Array

_PAGE_PIXELS = 2e6
_LONGEST_SIDE = 2000
# In mm on the report's page: the room for a picture, and a hand's size when it is read with ease
# and when it can just be read. An ordinary hand is 1.6 mm.
_ROOM = (172, 200)
_OVERVIEW_HEIGHT = 110
_EASY_HAND, _LEGIBLE_HAND = 1.2, 0.8
_STRIP_WIDTH = 1000
_FULL_WIDTH = 500
_REGION_COLOUR = (200, 60, 20)


def page_picture(page: Page, region: Region | None) -> Image:
    """The whole page as it was read, with the examined region outlined."""
    small = _reduced(page.grey if page.colour is None else page.colour)
    if region:
        left, top, width, height = (np.array(region) * len(small) / len(page.grey)).astype(int)
        small = cv2.cvtColor(small, cv2.COLOR_GRAY2RGB) if small.ndim == 2 else small
        cv2.rectangle(small, (left, top), (left + width, top + height), _REGION_COLOUR, 4)
    return jpeg_picture(small)


def legible_height(page: Page, writing: Writing | None) -> tuple[int, bool]:
    """How high to print a page, in mm, and whether its writing can then be read."""
    if writing is None or writing.capture is None:
        return _OVERVIEW_HEIGHT, True
    height, width = page.grey.shape
    most = min(_ROOM[0] / width, _ROOM[1] / height)  # In mm a pixel.
    if most * writing.capture.resolution < _LEGIBLE_HAND:
        return _OVERVIEW_HEIGHT, False
    return int(np.ceil(height * min(most, _EASY_HAND / writing.capture.resolution))), True


def writing_picture(page: Page, writing: Writing) -> tuple[Image, int]:
    """The page's own pixels where the examined writing is, and how high to print them, in mm."""
    height, width = writing.ink.shape
    picture = jpeg_picture(_reduced(cut(page, writing, Region(0, 0, width, height), 1.6)))
    return picture, int(min(np.ceil(height * 1.3 * _EASY_HAND / HAND_SIZE), _ROOM[1]))


def overlay_picture(overlay: Array) -> Image:
    return jpeg_picture(_reduced(overlay))


def strip_picture(page: Page, writing: Writing) -> Image:
    box = strip_box(writing)
    return jpeg_picture(whitened_paper(cut(page, writing, box, _STRIP_WIDTH / box.width)))


def signature_strip(page: Page, writing: Writing) -> Image:
    """The signature at the left of a strip as long as a line's."""
    small = cv2.resize(
        writing.grey, None, fx=(k := 150 / len(writing.grey)), fy=k, interpolation=cv2.INTER_AREA
    )
    blank = max(0, _STRIP_WIDTH - small.shape[1])
    return jpeg_picture(np.pad(small, ((0, 0), (0, blank)), constant_values=255))


def height_with_signature(page: Page, writing: Writing) -> int:
    """How high to print a page, in mm, for its signature to be about 70 mm long."""
    length = max(writing.grey.shape) * np.sqrt(abs(np.linalg.det(writing.to_page)))
    return int(min(np.ceil(70 * len(page.grey) / length), _OVERVIEW_HEIGHT))


def plot_picture(png: bytes) -> Image:
    height, width = cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_GRAYSCALE).shape
    return Image(png, _FULL_WIDTH, _FULL_WIDTH * height / width)


def _reduced(pixels: Array) -> Array:
    height, width = pixels.shape[:2]
    factor = min(1, np.sqrt(_PAGE_PIXELS / (height * width)), _LONGEST_SIDE / max(height, width))
    size = max(1, round(width * factor)), max(1, round(height * factor))
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)


def jpeg_picture(pixels: Array) -> Image:
    stored = pixels[..., ::-1] if pixels.ndim == 3 else pixels
    data = cv2.imencode(".jpg", stored, (cv2.IMWRITE_JPEG_QUALITY, 80))[1].tobytes()
    return Image(data, _FULL_WIDTH, _FULL_WIDTH * pixels.shape[0] / pixels.shape[1])
