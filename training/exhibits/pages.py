"""Whole simulated pages: one hand, with print above, between and beside it, and things on top."""

import numpy as np

from recognition.arrays import Array
from training.exhibits import printing
from training.exhibits.composing import (
    GROUND,
    HAND,
    PRINT,
    RULE,
    STAMP,
    Stock,
    scribble_out,
    specks,
)
from training.exhibits.drawing import Random, between, paste, scaled, smooth_noise, window
from training.exhibits.hands import HandSheet, in_another_pen
from training.exhibits.typefaces import any_script

SIDE = 704


def page_layers(sheet: HandSheet, stock: Stock, rng: Random) -> Array:
    """Each layer's darkness, (6, SIDE, SIDE) from 0 to 1."""
    covers = np.zeros((6, SIDE, SIDE), np.uint8)
    size = between(rng, 6, 15) if rng.random() < 0.85 else between(rng, 4, 26)
    odds = np.array([0.45, 0.2, 0.17, 0.07, 0.07, 0.14, 0.1, 0.1]) * (rng.random() < 0.8)
    has_print, has_stamp, watermark, pattern, dusty, behind, scribble, rules = rng.random(8) < odds
    part = sheet.darkness[: round(SIDE * 20 / size), : round(SIDE * 20 / size)]
    writing = in_another_pen(part[: int(len(part) * rng.uniform(0.4, 1.6))], rng, size)
    _lay_out(covers, writing if not has_print or rng.random() < 0.93 else None, has_print, rng)
    pen = 1.1 * (rng.uniform(0.6, 1) if rng.random() < 0.7 else between(rng, 0.17, 0.6))
    depths = np.array(
        [pen, between(rng, 0.6, 1), rng.uniform(0.35, 0.95), 1, 1, rng.uniform(0.2, 1)]
    )
    middle = np.full(2, SIDE / 2)
    if has_stamp:
        mark = stock.stamps[rng.integers(len(stock.stamps))].cover
        centre = np.array(mark.shape[::-1]) / 2 + rng.uniform(-0.25, 0.25, 2) * SIDE
        covers[STAMP] = window(mark, centre, SIDE, rng.normal(0, 15), between(rng, 0.8, 1.3))
    if watermark:
        strip = _type(rng, any_script(rng), between(rng, 18, 90), int(rng.integers(1, 5)))
        tile = np.pad(strip, [(0, int(len(strip) * rng.uniform(0.2, 3)))] * 2)
        covers[GROUND] = window(tile, rng.uniform(0, 300, 2), SIDE, rng.uniform(-50, 50), 1, True)
        depths[GROUND] = rng.uniform(0.15, 0.6) * min(1, pen + 0.4)
    elif pattern:
        ground = stock.grounds[rng.integers(len(stock.grounds))]
        covers[GROUND] = window(
            ground, middle, SIDE, rng.choice([0, 0, 45]), between(rng, 1, 2), True
        )
        depths[GROUND] = rng.uniform(0.1, 0.6) * min(1, pen + 0.1)
    elif behind:
        covers[GROUND] = np.roll(scaled(scaled(covers[HAND, :, ::-1], 0.5), 2), rng.integers(60), 0)
        depths[GROUND] = pen * rng.uniform(0.15, 0.45)
        if rng.random() < 0.6:  # A scanner app raises the contrast, which leaves dark shreds of it.
            patchy = 0.3 * smooth_noise(rng, (SIDE, SIDE), 3) + 0.3 * smooth_noise(
                rng, (SIDE, SIDE), 90
            )
            shreds = covers[GROUND] / (covers[GROUND].max() + 1.0) * (1 + patchy) - rng.uniform(
                0.5, 0.9
            )
            covers[GROUND] = (shreds * 900).clip(0, 255)
            depths[GROUND] = pen * rng.uniform(0.3, 0.8)
    if rules:
        covers[RULE] = printing.ruling(rng, SIDE)
    if rng.random() < 0.1:  # The shadow of the sheet's edge.
        edge = np.arange(SIDE)[:, None] < between(rng, 3, 12) + 2 * smooth_noise(rng, (1, SIDE), 80)
        covers[RULE] |= np.rot90(
            np.roll(edge, rng.integers(12), 0) * np.uint8(255), int(rng.integers(4))
        )
    tilt = rng.normal(0, 0.8) if rng.random() < 0.9 else rng.normal(0, 5)
    layers = np.zeros(covers.shape, np.float32)
    for index in np.flatnonzero(covers.any(axis=(1, 2))):
        layers[index] = window(covers[index], middle, SIDE, tilt, 1) * np.float32(
            depths[index] / 255
        )
    if dusty:
        layers[GROUND] = np.maximum(layers[GROUND], specks(rng, SIDE))
    if scribble and layers[HAND].any():
        scribble_out(layers, size, pen, tilt, rng, int(between(rng, 1, 25)))
    return layers.clip(0, 1, out=layers)


def _lay_out(covers: Array, writing: Array | None, has_print: bool, rng: Random) -> None:
    """Blocks of type and pieces of the writing, one under another; a label may stand beside one."""
    script, face, em = any_script(rng), int(rng.integers(1000)), between(rng, 11, 30)
    pieces = [] if writing is None else _cut(writing, int(rng.integers(1, 4)), rng)
    y = rng.uniform(0, 40)
    for piece in [*pieces, None]:
        while has_print and y < SIDE and rng.random() < (0.55 if pieces else 0.9):
            heading, most = rng.random() < 0.3, SIDE if piece is None else y + 150
            size = em * between(rng, 1.2, 3) if heading else em * between(rng, 0.8, 1.2)
            own = (
                (script, face) if rng.random() < 0.6 else (any_script(rng), int(rng.integers(1000)))
            )
            words = int(rng.integers(2, 6)) if heading or rng.random() < 0.4 else int(200 / size)
            for _ in range(1 if words < 6 else int(rng.integers(1, 7))):
                strip = _type(rng, own[0], size, words, own[1])
                paste(
                    covers[PRINT], strip, rng.random() * max(0, SIDE - strip.shape[1]), y - size / 4
                )
                y += size * rng.uniform(1.35, 1.6)
                if y > most:
                    break
        if piece is not None:
            x = rng.uniform(0, 30)
            if has_print and rng.random() < 0.35:
                for top in np.arange(y, y + len(piece) - em, em * rng.uniform(2, 4)):
                    label = _type(rng, script, em, int(rng.integers(1, 3)), face)
                    paste(covers[PRINT], label, 10, top)
                    x = max(x, label.shape[1] * rng.uniform(0.8, 1.1))
            paste(covers[HAND], piece, min(x, SIDE / 2), y)
            y += len(piece) + rng.uniform(-8, 15)


def _cut(writing: Array, count: int, rng: Random) -> list[Array]:
    """At the emptiest rows near even intervals."""
    busy, cuts = writing.sum(axis=1), []
    for middle in np.linspace(0, len(writing), count + 1)[1:-1].astype(int):
        start = max(1, middle - 25)
        cuts.append(start + int(busy[start : middle + 25].argmin()))
    return [piece for piece in np.split(writing, sorted(cuts)) if len(piece)]


def _type(rng: Random, script: str, em: float, words: int, face: int | None = None) -> Array:
    drawn = int(min(2 * em, 100))
    return scaled(printing.line_of_type(rng, script, drawn, words, face), em / drawn)
