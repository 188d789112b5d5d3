"""Synthetic documents that bear signatures: a sheet of specimens, and a cheque."""

from collections.abc import Sequence

import cv2
import numpy as np

from forensic.page import Region
from recognition.arrays import Array

_PAPER, _PRINT = 250, 60


def specimen_sheet(signatures: Sequence[Array], columns: int = 2) -> Array:
    """The signatures in ruled boxes, row by row."""
    height, width = np.max([each.shape for each in signatures], axis=0) + 60
    rows = -(-len(signatures) // columns)
    sheet = np.full((rows * height + 200, columns * width + 200), _PAPER, np.uint8)
    for at, signature in enumerate(signatures):
        left, top = 100 + at % columns * width, 100 + at // columns * height
        _sign(sheet, signature, left + 30, top + 30)
        cv2.rectangle(sheet, (left, top), (left + width, top + height), _PRINT, 2)
    return sheet


def cheque(signature: Array) -> tuple[Array, Region]:
    """A cheque signed across its line, and the region round the signature."""
    height, width = signature.shape
    page = np.full((height + 620, max(2100, width + 900)), _PAPER, np.uint8)
    left, top = page.shape[1] - width - 150, 500
    font = cv2.FONT_HERSHEY_SIMPLEX
    cv2.putText(page, "SYNTHETIC CHEQUE", (90, 130), font, 1.8, _PRINT, 3, cv2.LINE_AA)
    for row, label in enumerate(("Pay", "Rupees")):
        cv2.putText(page, label, (90, 270 + 130 * row), font, 1.3, _PRINT, 2, cv2.LINE_AA)
        cv2.line(page, (280, 275 + 130 * row), (page.shape[1] - 100, 275 + 130 * row), _PRINT, 2)
    _sign(page, signature, left, top)
    line = top + int(0.72 * height)
    cv2.line(page, (left - 70, line), (left + width + 70, line), _PRINT, 2)
    return page, Region(left - 40, top - 20, width + 80, height + 40)


def transferred(signature: Array, degrees: float = 4, scale: float = 0.9) -> Array:
    """The signature as one who pastes it would leave it: turned, scaled and blurred a little."""
    padded = np.pad(signature, 30, mode="edge")
    turn = cv2.getRotationMatrix2D(np.array(padded.shape[::-1]) / 2, degrees, scale)
    moved = cv2.warpAffine(padded, turn, padded.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(cv2.GaussianBlur(moved, (0, 0), 0.7))


def _sign(page: Array, signature: Array, left: int, top: int) -> None:
    place = page[top : top + signature.shape[0], left : left + signature.shape[1]]
    np.minimum(place, signature, out=place)
