"""The report's pictures of pages, lines and letters."""

import cv2
import numpy as np

from casefiles.reports.pdf.graphics import Image
from forensic.cleaning.paper import flatten
from forensic.explanation import cut, strip_box
from forensic.page import Page, Region, Writing
from recognition.arrays import Array

_PAGE_PIXELS = 1.3e6
_LONGEST_SIDE = 1700
_STRIP_WIDTH = 1000
_TILE = (200, 136)
_PAPER_WINDOW = 61
_FULL_WIDTH = 500
_REGION_COLOUR = (200, 60, 20)


def page_picture(page: Page, region: Region | None) -> Image:
    """The whole page as it was read, with the examined region outlined."""
    small = _reduced(page.grey)
    if region:
        left, top, width, height = (np.array(region) * len(small) / len(page.grey)).astype(int)
        small = cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)
        cv2.rectangle(small, (left, top), (left + width, top + height), _REGION_COLOUR, 4)
    return _jpeg(small)


def overlay_picture(overlay: Array) -> Image:
    return _jpeg(_reduced(overlay))


def strip_picture(page: Page, writing: Writing) -> Image:
    box = strip_box(writing)
    return _jpeg(_stretched(cut(page, writing, box, _STRIP_WIDTH / box.width)))


def letter_picture(page: Page, writing: Writing, box: Region, partner: Region) -> Image:
    """A letter at the same scale as its partner, with its neighbours faded."""
    width, height = _TILE
    zoom = min(
        width / (max(box.width, partner.width) + 8), height / (max(box.height, partner.height) + 8)
    )
    across, down = round(width / zoom), round(height / zoom)
    left, top = (across - box.width) // 2, (down - box.height) // 2
    tile = _stretched(cut(page, writing, Region(box.x - left, box.y - top, across, down), zoom))
    shown = np.full(tile.shape, 0.18, np.float32)
    x, y = (max(0, round((edge - 2) * zoom)) for edge in (left, top))
    shown[y : round((top + box.height + 1) * zoom), x : round((left + box.width + 1) * zoom)] = 1
    faded = 255 - (255 - tile) * cv2.blur(shown, (5, 5))
    return _jpeg(cv2.resize(faded.astype(np.uint8), _TILE))


def plot_picture(png: bytes) -> Image:
    height, width = cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_GRAYSCALE).shape
    return Image(png, _FULL_WIDTH, _FULL_WIDTH * height / width)


def _reduced(pixels: Array) -> Array:
    height, width = pixels.shape[:2]
    factor = min(1, np.sqrt(_PAGE_PIXELS / (height * width)), _LONGEST_SIDE / max(height, width))
    size = max(1, round(width * factor)), max(1, round(height * factor))
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)


def _stretched(grey: Array) -> Array:
    """Shadows evened out and the paper made white, so that any two cuttings can stand together."""
    dark, paper, light = np.quantile(grey, (0.005, 0.5, 0.995))
    flat = flatten(255 - grey if light - paper > 2 * (paper - dark) + 20 else grey, _PAPER_WINDOW)
    dark, paper = np.quantile(flat, (0.005, 0.5))
    return (255 - (paper - flat) * 225 / max(paper - dark, 40)).clip(0, 255).astype(np.uint8)


def _jpeg(pixels: Array) -> Image:
    stored = pixels[..., ::-1] if pixels.ndim == 3 else pixels
    data = cv2.imencode(".jpg", stored, (cv2.IMWRITE_JPEG_QUALITY, 80))[1].tobytes()
    return Image(data, _FULL_WIDTH, _FULL_WIDTH * pixels.shape[0] / pixels.shape[1])
