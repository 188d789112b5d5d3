"""Local binary patterns of the wavelet sub-bands of the grey page (WD-LBP)."""

from collections.abc import Iterator

import cv2
import numpy as np
import pywt

from forensic.methods.features.histograms import tally
from forensic.page import Writing
from forensic.segmentation.windows import equal_ink_zones
from recognition.arrays import Array

LEVELS = 3
ZONES = 4
_DETAILS = ("horizontal", "vertical", "diagonal")
BANDS = (
    *(f"{detail}_{level + 1}" for level in range(LEVELS) for detail in _DETAILS),
    "approximation",
)
_MOST_PLACES = 60_000
_DIAGONAL = 0.5**0.5
_CIRCLE = ((1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1))


def wavelet_patterns(writing: Writing, wavelet: str) -> dict[str, Array]:
    """For each sub-band, a histogram of 256 patterns for each of four zones.

    Only places on or beside ink count: on bare paper the patterns are those of its noise.
    """
    margin = 2**LEVELS + 2
    near = cv2.dilate(np.pad(writing.ink, margin).view(np.uint8), np.ones((3, 3), np.uint8))
    places = np.argwhere(near)[:, ::-1]
    places = places[:: len(places) // _MOST_PLACES + 1]
    zones = equal_ink_zones(places, 2, 2)
    darkness = np.pad(255 - writing.grey, margin).astype(np.float32)
    return {
        name: tally(zones, ZONES, binary_patterns(np.abs(band).round(), places, spacing), 256)
        for name, band, spacing in sub_bands(darkness, wavelet)
    }


def sub_bands(picture: Array, wavelet: str) -> Iterator[tuple[str, Array, int]]:
    """Name, coefficients and spacing of each band of the stationary (à trous) wavelet transform.

    It is undecimated, so the result does not depend on where the writing lies on the pixel grid.
    """
    bank = pywt.Wavelet(wavelet)
    for level in range(1, LEVELS + 1):
        low, high = (_spread(taps, 2 ** (level - 1)) for taps in (bank.dec_lo, bank.dec_hi))
        filters = ((low, high), (high, low), (high, high))
        for name, (across, down) in zip(_DETAILS, filters, strict=True):
            yield f"{name}_{level}", _filtered(picture, across, down), 2**level
        picture = _filtered(picture, low, low)
    yield "approximation", picture, 2**LEVELS


def binary_patterns(values: Array, places: Array, spacing: int = 1) -> Array:
    """LBP at each (x, y), of eight neighbours on a circle; bit 0 is east, then anticlockwise."""
    flat, width = values.ravel(), values.shape[1]
    at = places[:, 1] * width + places[:, 0]
    centre = flat[at]
    rises = {(x, y): flat[at + spacing * (x + y * width)] - centre for x, y in _CIRCLE}
    patterns = np.zeros(len(at), np.uint8)
    for bit, ((x, y), rise) in enumerate(rises.items()):
        if x and y:
            rise = _DIAGONAL * rise + (1 - _DIAGONAL) * (rises[x, 0] + rises[0, y])
        patterns |= (rise >= 0).view(np.uint8) << bit
    return patterns


def _spread(taps: list[float], step: int) -> Array:
    spread = np.zeros((len(taps) - 1) * step + 1, np.float32)
    spread[::step] = taps[::-1]
    return spread


def _filtered(picture: Array, across: Array, down: Array) -> Array:
    """Anchored at each filter's centre of energy, so that a coefficient lies over its cause."""
    anchor = tuple(int(taps**2 @ np.arange(len(taps)) + 0.25) for taps in (across, down))
    return cv2.sepFilter2D(picture, -1, across, down, anchor=anchor, borderType=cv2.BORDER_CONSTANT)
