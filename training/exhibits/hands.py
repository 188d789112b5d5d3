"""Sheets of handwriting: real Latin pages, real strokes, and type bent as a pen would trace it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from forensic.cleaning.binarize import FULL_INK
from forensic.cleaning.measures import spacing_of
from forensic.strokes.thinning import centre_lines
from forensic.synthetic import synthetic_page
from recognition.arrays import Array
from recognition.curves import resample, smooth
from recognition.ink.sample import Ink
from training.exhibits.drawing import Random, between, draw_path, paste, scaled, smooth_noise
from training.exhibits.typefaces import any_script, faces, typeset, word
from training.open_ink import jayasree, omniglot, smc_hand
from training.page_variants import sources

FITTED_ON = (
    "CSAFE Handwriting Database (Crawford, Ray and Carriquiry 2020), 186 pages by 168 writers; the "
    "Omniglot, smc-hand and Jayasree strokes; and renderings of open fonts in 22 scripts"
)
SOURCE_SIZE = 20  # The size of hand on a source sheet, in pixels.
_SHEET = 480, 900
_EM = 64
_HEADLINED = ("Bengali", "Devanagari", "Gurmukhi")
_WITHOUT_SERIFS = ("Sans", "Comic", "Quicksand", "Carlito", "Roboto")
_HEAVY = ("Bold", "Black", "Kufi", "Uroob", "Keraleeyam", "Courier", "Slab", "Mono")


@dataclass(frozen=True, eq=False)
class HandSheet:
    """Upright, level darkness at `SOURCE_SIZE`. `real` if a person wrote the whole page."""

    darkness: Array
    script: str
    real: bool


def hand_sheets(rng: Random, traced: int = 900) -> Iterator[HandSheet]:
    for source in sources():
        yield HandSheet(source.darkness, source.script, source.script == "Latin")
    strokes = [omniglot(script) for script in ("malayalam", "malayalam", "grantha", "ethiopic")]
    strokes += [smc_hand(), jayasree()]
    for number in range(traced // 5):
        yield HandSheet(_stroke_sheet(strokes[number % len(strokes)], rng), "strokes", False)
    for _ in range(traced):
        script = any_script(rng, 0.6)
        if script == "Latin":  # There are real pages of it.
            script = any_script(rng, 0.3)
        yield HandSheet(traced_sheet(script, rng), script, False)
    # Forms are filled in block capitals, of which the real pages have few.
    for _ in range(traced // 4):
        yield HandSheet(traced_sheet("Latin", rng, capitals=True), "Latin", False)
    # Malayalam in firm, even lines is the most like type. These writers are not the demo's.
    for writer in range(1000, 1000 + traced // 3):
        darkness = 255 - synthetic_page(writer, writer, 6)
        darkness = cv2.normalize(darkness, None, -8, FULL_INK, cv2.NORM_MINMAX)
        if spacing := spacing_of(darkness > FULL_INK / 2):
            yield HandSheet(scaled(darkness, SOURCE_SIZE / spacing.size), "Malayalam", False)


def in_another_pen(darkness: Array, rng: Random, size: float) -> Array:
    """At `size` of hand, perhaps broader, grainy as a carbon copy, or black and white."""
    if rng.random() < 0.55:
        tip = int(rng.choice([2, 3, 3, 4, 5, 6, 7]))
        shape = cv2.MORPH_ELLIPSE if tip > 2 else cv2.MORPH_RECT
        darkness = cv2.dilate(darkness, cv2.getStructuringElement(shape, (tip, tip)))
    style = rng.random()
    if style < 0.4:
        soft = cv2.GaussianBlur(darkness, (0, 0), rng.uniform(0.4, 1.2))
        darkness = np.uint8(FULL_INK) * (soft > rng.integers(60, 140))
    elif style < 0.55:
        grain = smooth_noise(rng, darkness.shape, rng.uniform(1.2, 3))
        soft = cv2.GaussianBlur(darkness, (0, 0), rng.uniform(0.5, 1.8))
        darkness = (soft * (1 + rng.uniform(0.2, 0.6) * grain)).clip(0, 255).astype(np.uint8)
    return scaled(darkness, size / SOURCE_SIZE)


def _stroke_sheet(samples: Sequence[Ink], rng: Random) -> Array:
    """Rows of letters from recorded pen paths, smoothed as a practised hand would write them."""
    writer = samples[int(rng.integers(len(samples)))].writer
    own = [ink for ink in samples if ink.writer == writer]
    lines = np.zeros(_SHEET, np.uint8)
    gap, width, slant = between(rng, 4, 70), between(rng, 0.8, 1.3), rng.normal(0, 0.12)
    for middle in np.arange(40, _SHEET[0], rng.uniform(60, 130)):
        x = rng.uniform(0, 40)
        while x < _SHEET[1]:
            strokes = [stroke[:, :2] for stroke in own[rng.integers(len(own))].strokes]
            points = np.concatenate(strokes)
            extent = np.maximum(np.ptp(points, axis=0), np.ptp(points, axis=0).max() / 3 + 1e-6)
            scale = between(rng, 42, 54) / (extent[1] ** 0.7 * extent[0] ** 0.3)
            shape = scale * np.array([[width, 0], [-slant, 1]])
            at = x + scale * width * extent[0] / 2, middle + rng.normal(0, 2.5)
            for stroke in strokes:
                path = smooth(resample(stroke, 90), 1.5) if len(stroke) > 2 else stroke
                draw_path(lines, (path - points.mean(axis=0)) @ shape + at, 1)
            x += scale * width * extent[0] + gap * rng.uniform(0.6, 1.4) + 30 * (rng.random() < 0.2)
    return _inked(lines, rng)


def traced_sheet(script: str, rng: Random, capitals: bool = False) -> Array:
    light = [face for face in faces(script) if not any(name in face.name for name in _HEAVY)]
    if capitals:
        light = [face for face in light if any(name in face.name for name in _WITHOUT_SERIFS)]
    face = light[rng.integers(len(light))]
    lines = np.zeros(_SHEET, np.uint8)
    slant, width = rng.normal(0.08, 0.17), between(rng, 0.75, 1.4)
    pitch, gap = rng.uniform(1.0, 2.2) * _EM, between(rng, 0.1, 1.0) * _EM
    apart = rng.random() < 0.12  # Single letters, as in an alphabet or the boxes of a form.
    # Some hands waver; others draw firm lines, and vary only from letter to letter.
    firm = script != "Arabic" and rng.random() < 0.55
    wild, varied = (between(rng, 0.2, 0.7), 1) if firm else (between(rng, 0.55, 1.5), 0)
    if capitals:
        slant, wild, varied = rng.normal(0.04, 0.1), between(rng, 0.2, 0.8), 1
    headline = script in _HEADLINED and rng.random() < 0.6
    underlined = rng.choice([0, 0.3], p=[0.88, 0.12])
    for top in np.arange(-0.3 * _EM, _SHEET[0] - _EM, pitch):
        x, climb = rng.uniform(-_EM, _EM), rng.normal(0, 0.015)
        while x < _SHEET[1]:
            text = word(script, rng)[: 1 if apart else None]
            text = text.upper() if capitals else text
            printed = _by_letter(text, face, rng) if varied else typeset(text, face, _EM)
            piece = _bent(printed, slant, width, wild, rng)
            if headline:
                _dash(piece, 0.68 * _EM, rng)
            if rng.random() < underlined:
                _dash(piece, rng.uniform(1.4, 1.65) * _EM, rng)
            paste(lines, piece, x, top + climb * x + rng.normal(0, 3))
            space = gap * rng.uniform(0.7, 1.3) * (1 + apart)
            x += max(_EM / 3, piece.shape[1] - 1.3 * _EM * width + space)
    return _inked(lines, rng)


def _by_letter(text: str, face: Path, rng: Random) -> Array:
    """A word whose letters each have their own size, lean and place."""
    kinds = "".join("m" if unicodedata.category(sign)[0] == "M" else "l" for sign in text)
    strip, x = np.zeros((2 * _EM, 3 * _EM * len(text)), np.uint8), 0.0
    for found in re.finditer("lm*", kinds):
        letter = typeset(text[found.start() : found.end()], face, _EM)
        change = np.eye(2) * between(rng, 0.88, 1.14) + rng.normal(0, 0.075, (2, 2))
        middle = np.array([letter.shape[1] / 2, _EM])
        move = np.column_stack([change, middle - change @ middle + (0, rng.normal(0, 2.2))])
        paste(strip, cv2.warpAffine(letter, move, letter.shape[::-1]), x, 0)
        x += max(8, letter.shape[1] - _EM / 2 + rng.normal(1, 3))
    return strip[:, : int(x) + _EM // 2]


def _dash(word_lines: Array, row: float, rng: Random) -> None:
    """One quick stroke along a word: a headline or an underline."""
    width, along = word_lines.shape[1], np.linspace(-0.5, 0.5, 12)
    x = width / 2 + along * max(20, width - rng.uniform(0.6, 1.5) * _EM)
    y = row + rng.normal(0, 2) + rng.normal(0, 0.02) * width * along + rng.normal(0, 7) * along**2
    draw_path(word_lines, np.column_stack([x, y]), 1)


def _inked(lines: Array, rng: Random) -> Array:
    """Centre lines spread to a pen's width under a changing pressure, at `SOURCE_SIZE`."""
    spread = cv2.GaussianBlur(lines.astype(np.float32), (0, 0), rng.uniform(0.9, 1.6))
    pressure = 1 + rng.uniform(0.05, 0.25) * smooth_noise(rng, _SHEET, rng.uniform(8, 25))
    cover = (spread * pressure / np.quantile(spread[lines > 0], 0.4) * 1.5 - 0.3).clip(0, 1)
    darkness = (cover * FULL_INK * (0.5 + 0.5 * pressure)).clip(0, 255).astype(np.uint8)
    spacing = spacing_of(darkness > FULL_INK / 2)
    return scaled(darkness, float(np.clip(SOURCE_SIZE / spacing.size, 0.6, 1.7)) if spacing else 1)


def _bent(printed: Array, slant: float, width: float, wild: float, rng: Random) -> Array:
    """A word's centre lines, bent at the scales of a word, a letter and a stroke."""
    printed = np.pad(printed, ((0, 0), (_EM // 2, _EM // 2)))
    size = round(printed.shape[1] * width), len(printed)
    rows, columns = np.indices(size[::-1], np.float32)
    shifts = [
        sum(wild * by * smooth_noise(rng, rows.shape, cell) for by, cell in ((3.4, 44), (1.8, 19)))
        for _ in range(2)
    ]
    across = columns / width + slant * (rows - _EM) + shifts[0]
    down = _EM + (rows - _EM) * between(rng, 0.87, 1.15) + shifts[1]
    down += rng.normal(0, 0.03) * (columns - size[0] / 2)
    moved = cv2.remap(printed, np.float32(across), np.float32(down), cv2.INTER_LINEAR)
    lines = centre_lines(cv2.GaussianBlur(moved, (0, 0), 1.4) > 90)
    # A pen is lifted here and there, where type is joined.
    return np.uint8(255) * (lines & (smooth_noise(rng, rows.shape, 7) < 1.9))
