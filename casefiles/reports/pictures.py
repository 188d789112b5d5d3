"""The report's pictures of pages, lines and letters."""

import cv2
import numpy as np

from casefiles.reports.pdf.graphics import Image
from forensic.explanation import cut, strip_box, whitened_paper
from forensic.page import Page, Region, Writing
from recognition.arrays import Array

_PAGE_PIXELS = 1.3e6
_LONGEST_SIDE = 1700
_STRIP_WIDTH = 1000
_FULL_WIDTH = 500
_REGION_COLOUR = (200, 60, 20)


def page_picture(page: Page, region: Region | None) -> Image:
    """The whole page as it was read, with the examined region outlined."""
    small = _reduced(page.grey)
    if region:
        left, top, width, height = (np.array(region) * len(small) / len(page.grey)).astype(int)
        small = cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)
        cv2.rectangle(small, (left, top), (left + width, top + height), _REGION_COLOUR, 4)
    return jpeg_picture(small)


def overlay_picture(overlay: Array) -> Image:
    return jpeg_picture(_reduced(overlay))


def strip_picture(page: Page, writing: Writing) -> Image:
    box = strip_box(writing)
    return jpeg_picture(whitened_paper(cut(page, writing, box, _STRIP_WIDTH / box.width)))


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
