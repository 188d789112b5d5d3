"""Giving a black-and-white scan its greys back, where dithering or a screen made dots of them.

The dots would be measured as the hand, alike on every page from that scanner.
"""

from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning.view import View
from forensic.page import Step
from recognition.arrays import Array

DESCREEN = "smooth dithering or a halftone screen back to grey"

_TILE, _TILES, _STRIDE = 98, 16, 7  # An even stride would see one phase of an ordered dither.
_MOST_GREY = 0.25  # Of the marked pixels; JPEG leaves some.
_FEWEST_DOTS = 60
_DITHER_BLUR = 1.2
_LONGEST_PERIOD = 14
# Outline per dot or pinhole, in pixels.
_DUSTY, _SCREENED = 12, 85
_PEAK = 4.5  # Pages without a screen measured up to 3.2, and screens 6.4 and up.
_PEAK_SHARE = 0.0015  # Of the fine detail.
_RISING, _FLAT, _POROUS = 1.15, 0.8, 0.7


def descreened(view: View) -> View:
    """Inverse halftoning by a Gaussian as wide as the dots' spacing. Other views stay as is."""
    if (blur := _blur_for(view.pixels)) is None:
        return view
    pixels = cv2.GaussianBlur(view.pixels, (0, 0), blur)
    return replace(view, pixels=pixels).noting(Step(DESCREEN, {"pixels": round(blur, 1)}))


def _blur_for(grey: Array) -> float | None:
    if (tiles := _marked_tiles(grey)) is None:
        return None
    ink = tiles.reshape(-1, tiles.shape[2])
    # Dots and pinholes. Ink joins corner to corner, so that a fine slanting line is one piece.
    dots = cv2.connectedComponents(ink.view(np.uint8))[0]
    dots += cv2.connectedComponents((~ink).view(np.uint8), connectivity=4)[0]
    outline = np.count_nonzero(ink[1:] != ink[:-1]) + np.count_nonzero(ink[:, 1:] != ink[:, :-1])
    if dots < _FEWEST_DOTS or outline > _SCREENED * dots:
        return None
    power, frequency = _spectrum(tiles)
    if period := _screen_period(power, frequency):
        return max(_DITHER_BLUR, 0.42 * period)
    # The spectrum of edges and grain falls. Error diffusion's rises (Ulichney 1988), and random
    # dither's is flat. So is that of dust, but dust leaves the strokes solid.
    finest, fine = power[frequency > 0.45], power[np.abs(frequency - 0.3) < 0.05]
    dusty = outline < _DUSTY * dots and _solidity(ink) > _POROUS
    return _DITHER_BLUR if finest.mean() > (_RISING if dusty else _FLAT) * fine.mean() else None


def _marked_tiles(grey: Array) -> Array | None:
    """Ink masks of some tiles from all over the writing. None if the picture has greys."""
    tile = min(_TILE, min(grey.shape) // _STRIDE * _STRIDE)
    if tile < _TILE // 3:
        return None
    rows, columns = (side // tile for side in grey.shape)
    sample = np.ascontiguousarray(grey[: rows * tile : _STRIDE, : columns * tile : _STRIDE])
    middling = cv2.countNonZero(cv2.inRange(sample, 56, 199))
    dark = np.count_nonzero(sample < 128)
    if middling >= _MOST_GREY * min(dark, sample.size - dark):
        return None
    tones = cv2.resize(sample, (columns, rows), interpolation=cv2.INTER_AREA).ravel()
    marked = np.abs(tones - np.quantile(tones, 0.8 if 2 * dark < sample.size else 0.2))
    chosen = np.flatnonzero(marked >= 0.4 * np.quantile(marked[marked >= marked.mean()], 0.75))
    places = (divmod(at, columns) for at in chosen[:: -(-len(chosen) // _TILES)])
    tiles = np.array([grey[y * tile :, x * tile :][:tile, :tile] for y, x in places])
    return (tiles < 128) == (2 * dark < sample.size)


def _spectrum(tiles: Array) -> tuple[Array, Array]:
    """Welch's mean power, and each bin's cycles per pixel. Frequency 0 is in the middle."""
    side = tiles.shape[1]
    window = cv2.createHanningWindow((side, side), cv2.CV_32F)
    parts = np.array([cv2.dft(tile * window, flags=cv2.DFT_COMPLEX_OUTPUT) for tile in tiles])
    power = np.fft.fftshift(np.einsum("tyxp,tyxp->yx", parts, parts))
    along = np.fft.fftshift(np.fft.fftfreq(side))
    return power + 1e-6, np.hypot(along[:, None], along)


def _screen_period(power: Array, frequency: Array) -> float | None:
    """The spacing of a regular screen: a peak that stands out every way, unlike ruling's ridge."""
    ring = np.ones((9, 9), np.uint8)
    ring[1:-1, 1:-1] = 0
    fine = frequency > 1 / _LONGEST_PERIOD
    peaks = (power > _PEAK * cv2.dilate(power, ring)) & fine
    peaks &= (
        frequency < 0.4
    )  # Finer ones are steps along straight edges, or make the spectrum rise.
    peaks &= power > _PEAK_SHARE * power[fine].sum()
    return 1 / float(frequency[peaks][power[peaks].argmax()]) if peaks.any() else None


def _solidity(ink: Array) -> float:
    """How much of the middle of the strokes is black."""
    soft = cv2.GaussianBlur(ink.astype(np.float32), (0, 0), 1.5)
    return float(ink[soft >= np.quantile(soft, [0.5, 0.995]).mean()].mean())
