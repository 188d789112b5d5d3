"""The cleaning stages, in order."""

import cv2
import numpy as np

from forensic.page import Page, Region, Step, Writing
from recognition.errors import UnsuitableError


def prepare(page: Page, region: Region | None = None) -> Writing:
    """Find the handwriting on a page."""
    x, y, width, height = region or Region(0, 0, *page.grey.shape[::-1])
    grey = page.grey[y : y + height, x : x + width]
    scale = min(1.0, 1400 / max(grey.shape))
    grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((31, 31), np.uint8))
    grey = cv2.divide(grey, paper, scale=255)
    ink = grey < min(200, cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[0] + 1)
    outline = np.count_nonzero(ink[1:] != ink[:-1]) + np.count_nonzero(ink[:, 1:] != ink[:, :-1])
    if outline < 200:
        raise UnsuitableError("the page is blank. Check that the written side was scanned.")
    to_page = np.array([[1 / scale, 0, x], [0, 1 / scale, y], [0, 0, 1]])
    steps = (*page.steps, Step("even the lighting"), Step("scale", {"factor": round(scale, 3)}))
    return Writing(grey, ink, outline / 7000, 2.5 * ink.sum() / outline, to_page, steps=steps)
