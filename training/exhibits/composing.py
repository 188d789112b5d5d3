"""One small square of an exhibit: layers laid over each other, then scanned, copied or shot."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.paper import darkness_of, flatten
from recognition.arrays import Array
from training.exhibits import printing
from training.exhibits.drawing import Random, between, draw_path, scaled, smooth_noise, window
from training.exhibits.hands import HandSheet, in_another_pen

HAND, PRINT, STAMP, GROUND, SCRIBBLE, RULE = range(6)


@dataclass(frozen=True, eq=False)
class Piece:
    """A sheet, some (x, y) that lie on its marks, and the size of hand if it is writing."""

    cover: Array
    points: Array
    size: float = 0.0

    @classmethod
    def of(cls, cover: Array, size: float = 0.0) -> "Piece":
        points = np.argwhere(cover[::3, ::3] >= 0.5 * cover[::3, ::3].max())[:, ::-1] * 3
        return cls(cover, points[:: 1 + len(points) // 200].astype(float), size)

    def seen(self, rng: Random, side: int, degrees: float, zoom: float = 1.0) -> Array:
        centre = self.points[rng.integers(len(self.points))] + rng.uniform(-0.2, 0.2, 2) * side
        wide = np.exp(rng.normal(0, 0.12 if self.size else 0.04))
        shape = np.array([[wide, rng.normal(0.05, 0.15) if self.size else 0], [0, 1 / wide]])
        return window(self.cover, centre, side, degrees, zoom, shape=shape) * np.float32(1 / 255)


@dataclass(frozen=True, eq=False)
class Stock:
    """Sheets made once, from which any number of squares are cut."""

    real: list[Piece]
    traced: list[Piece]
    prints: list[Piece]
    stamps: list[Piece]
    grounds: list[Array]

    @classmethod
    def of(cls, sheets: list[HandSheet], rng: Random) -> "Stock":
        real: list[Piece] = []
        traced: list[Piece] = []
        for sheet in sheets:
            for _ in range(8 if sheet.real else 2):
                size = between(rng, 5.5, 17) if rng.random() < 0.75 else between(rng, 3.5, 32)
                top = rng.integers(max(1, len(sheet.darkness) - 500))
                cover = in_another_pen(sheet.darkness[top : top + 500, :1400], rng, size)
                (real if sheet.real else traced).append(Piece.of(cover, size))
        prints = [printing.print_sheet(rng) for _ in range(2200)]
        prints += [printing.emblem(rng, int(rng.integers(40, 200))) for _ in range(90)]
        stamps = [Piece.of(printing.stamp(rng)) for _ in range(500)]
        grounds = [printing.ground(rng) for _ in range(350)]
        return cls(real, traced, [Piece.of(each) for each in prints], stamps, grounds)

    def hand(self, rng: Random) -> Piece:
        return _any(self.real if rng.random() < 0.5 else self.traced, rng)


def exhibit(stock: Stock, rng: Random, side: int) -> tuple[Array, Array]:
    """Darkness as the cleaning sees it, and each layer's own, (6, side, side) from 0 to 1."""
    return finished(_layers(stock, rng, side), rng)


def finished(layers: Array, rng: Random) -> tuple[Array, Array]:
    """The layers, once they are captured and perhaps turned: as `exhibit` gives them."""
    if rng.random() < 0.07:
        grey, layers = _photocopied(layers, rng)
    else:
        blur = between(rng, 0.3, 1.0)
        for layer in layers:
            if layer.any():
                layer[:] = cv2.GaussianBlur(layer, (5, 5), blur)
        grey = np.prod(1 - layers, axis=0)
        if rng.random() < 0.14 and grey.min() < 0.8:
            grey = _black_and_white(grey, rng)
    grey = _captured(_on_screen(grey, layers, rng) if rng.random() < 0.015 else grey, rng)
    turns = int(rng.integers(4)) if rng.random() < 0.12 else 0
    darkness = darkness_of(flatten(grey, 31))[0]
    return np.rot90(darkness, turns), np.rot90(layers, turns, (1, 2))


def _black_and_white(grey: Array, rng: Random) -> Array:
    """A bilevel scan, which makes a pen's line as even as type."""
    level, zoom = 1 - rng.uniform(0.25, 0.5) * (1 - grey.min()), int(rng.integers(1, 3))
    return scaled((scaled(grey, zoom) > level).astype(np.float32), 1 / zoom)


def _layers(stock: Stock, rng: Random, side: int) -> Array:
    layers = np.zeros((6, side, side), np.float32)
    tilt = rng.normal(0, 1) if rng.random() < 0.85 else rng.normal(0, 7)
    pen, hand = 1.1 * (rng.uniform(0.6, 1) if rng.random() < 0.7 else between(rng, 0.15, 0.6)), None
    if rng.random() < 0.76:
        hand = stock.hand(rng)
        layers[HAND] = pen * hand.seen(
            rng, side, tilt + rng.normal(0, 1.5), between(rng, 0.87, 1.2)
        )
        if rng.random() < 0.15:  # Real strokes in shapes that no Latin letter has.
            layers[HAND] = layers[HAND, ::-1]
    odds = np.array([0.2, 0.13, 0.17, 0.07, 0.05, 0.04, 0.09, 0.11]) * (1 if hand else 0.6)
    has_print, has_stamp, watermark, pattern, dusty, behind, scribble, rules = rng.random(8) < odds
    if has_print or not (hand or has_stamp or watermark or pattern):
        cover = _any(stock.prints, rng).seen(rng, side, tilt, between(rng, 0.85, 1.2))
        layers[PRINT] = cover * (
            rng.uniform(0.7, 1) if rng.random() < 0.8 else rng.uniform(0.3, 0.7)
        )
        if hand and rng.random() < 0.7:
            _make_room(layers, rng)
    if has_stamp:
        cover = _any(stock.stamps, rng).seen(rng, side, tilt + rng.normal(0, 18))
        layers[STAMP] = cover * rng.uniform(0.35, 0.95)
    if watermark:
        cover = _any(stock.prints, rng).seen(rng, side, rng.uniform(-50, 50), between(rng, 1, 1.8))
        layers[GROUND] = cover * rng.uniform(0.15, 0.6) * min(1, pen + 0.3)
    elif pattern:
        turn = tilt + rng.choice([0, 0, 45, 90, rng.uniform(0, 180)])
        sheet = stock.grounds[rng.integers(len(stock.grounds))]
        cover = window(sheet, rng.uniform(120, 200, 2), side, turn, between(rng, 0.8, 1.4), True)
        layers[GROUND] = cover / 255 * rng.uniform(0.1, 0.65) * (min(1, pen + 0.1) if hand else 1.4)
    elif behind and hand:
        overleaf = _any(stock.prints, rng) if rng.random() < 0.3 else stock.hand(rng)
        back = cv2.GaussianBlur(overleaf.seen(rng, side, tilt), (0, 0), rng.uniform(0.7, 1.8))
        layers[GROUND] = back[:, ::-1] * pen * rng.uniform(0.15, 0.45)
    if dusty:
        layers[GROUND] = np.maximum(layers[GROUND], specks(rng, side) * rng.uniform(0.5, 1))
    if scribble and hand:
        scribble_out(layers, hand.size, pen, tilt, rng, int(rng.integers(1, 4)))
    if rules:
        cover = window(printing.ruling(rng, side + 24), np.full(2, side / 2 + 12), side, tilt, 1)
        layers[RULE] = cover / 255 * rng.uniform(0.2, 1)
    return layers.clip(0, 1, out=layers)


def _make_room(layers: Array, rng: Random) -> None:
    """Print mostly stands above, below or beside the writing, not under it."""
    side = layers.shape[1]
    marks = layers[[HAND, PRINT]]
    way = int(rng.random() < 0.3)
    busy = cv2.blur(marks.sum(axis=(0, 2 - way))[:, None], (1, 5)).ravel()
    cut = side // 4 + int(np.argmin(busy[side // 4 : -side // 4]))
    near = (np.indices((side, side))[way] < cut) ^ (rng.random() < 0.5)
    for layer, own in ((HAND, near), (PRINT, ~near)):
        count, parts = cv2.connectedComponents((layers[layer] > 0.03).view(np.uint8))
        inside = np.bincount(parts[own], minlength=count) > np.bincount(parts.ravel()) / 2
        layers[layer] *= inside[parts]


def specks(rng: Random, side: int) -> Array:
    sheet = np.zeros((2 * side, 2 * side), np.uint8)
    largest = between(rng, 1.5, 6)
    for x, y in rng.integers(
        0, 2 * side, (int(between(rng, 5, 200) * (side / 128) ** 1.3), 2)
    ).tolist():
        axes = np.ceil(rng.uniform(0.2, 1) * largest * rng.uniform(0.7, 1, 2)).astype(int).tolist()
        cv2.ellipse(sheet, (x, y), axes, rng.uniform(0, 180), 0, 360, 255, -1)
    return scaled(sheet, 0.5) / np.float32(255)


def scribble_out(
    layers: Array, size: float, pen: float, tilt: float, rng: Random, words: int
) -> None:
    """Zigzags, coils or strokes to and fro. The words beneath count as scribble too."""
    side = layers.shape[1]
    dense = cv2.blur(layers[HAND], (int(5 * size), int(1.5 * size)))
    places = np.argwhere(dense >= (0.75 if words < 4 else 0.5) * dense.max())[:, ::-1]
    sheet, under = np.zeros((2, 2 * side, 2 * side), np.uint8)
    kind, width = rng.choice([0, 0, 0, 2, 3]), size * rng.uniform(0.2, 0.6)
    for centre in places[rng.integers(len(places), size=words)]:
        length, height = size * rng.uniform(4, 16), size * rng.uniform(0.6, 1.7)
        count = (
            int(rng.integers(4, 11)) if kind == 3 else int(length / size * between(rng, 1.1, 4.5))
        )
        along, swing = np.linspace(-0.5, 0.5, count), (-1.0) ** np.arange(count)
        swing *= 1 - rng.uniform(0, 0.5) * rng.random(count)
        x, y = along * length + swing * height * rng.uniform(-0.2, 0.6), swing * height
        if kind == 2:
            along = np.linspace(-0.5, 0.5, 8 * count)
            phase = np.cumsum(rng.uniform(0.35, 0.65, 8 * count))
            x, y = along * length + 0.7 * height * np.cos(phase), height * np.sin(phase)
        elif kind == 3:
            x, y = swing * length / 2, (1.6 * along + rng.normal(0, 0.25, count)) * height
        points = 2 * (np.column_stack([x, y - np.tan(np.radians(tilt)) * x]) + centre)
        draw_path(sheet, points, width)
        cv2.fillConvexPoly(under, cv2.convexHull(points.astype(np.int32)), 1)
    hidden = layers[HAND] * cv2.dilate(under[::2, ::2], None)
    layers[HAND] -= hidden
    layers[SCRIBBLE] = np.maximum(hidden, scaled(sheet, 0.5) / 255 * pen * rng.uniform(0.8, 1.3))


def _photocopied(layers: Array, rng: Random) -> tuple[Array, Array]:
    """Thickened, ragged and specked, in black and white at twice the resolution."""
    side = layers.shape[1]
    spread = rng.uniform(0.5, 1.3)
    layers /= max(layers[HAND].max(), 0.5)
    layers = np.stack([cv2.GaussianBlur(layer, (0, 0), spread) for layer in layers]).clip(0, 1)
    large = cv2.resize(1 - np.prod(1 - layers, axis=0), None, fx=2, fy=2)
    level = rng.uniform(0.12, 0.45)
    large += smooth_noise(rng, large.shape, rng.uniform(1.5, 3)) * level * rng.uniform(0.1, 0.36)
    black = np.maximum(scaled((large > level).astype(np.float32), 0.5), specks(rng, side))
    layers *= layers > 0.25 * level
    total = layers.sum(axis=0)
    layers[GROUND] += total == 0
    return 1 - black, layers / layers.sum(axis=0) * black


def _on_screen(grey: Array, layers: Array, rng: Random) -> Array:
    """Part of the square is a dark bar with light lettering, as on a phone or a form's heading."""
    cut = int(rng.integers(20, len(grey)))
    lettering = layers[PRINT : STAMP + 1, :cut].max(axis=0)
    dark = rng.uniform(0, 0.45)
    grey[:cut] = dark + (1 - dark) * lettering
    layers[:, :cut] = 0
    layers[PRINT, :cut] = 1 - grey[:cut]
    return grey


def _captured(grey: Array, rng: Random) -> Array:
    grey = grey * np.float32(rng.uniform(150, 255))
    if rng.random() < 0.55:
        grey += between(rng, 0.5, 5) * rng.standard_normal(grey.shape, np.float32)
        grey += between(rng, 0.3, 3) * smooth_noise(rng, grey.shape, rng.uniform(3, 30))
    if rng.random() < 0.07:  # Fibres, as in a palm leaf or coarse paper.
        fibres = smooth_noise(rng, (len(grey), len(grey) // int(rng.integers(1, 9))), 2)
        grey *= 1 + rng.uniform(0.015, 0.06) * cv2.resize(fibres, grey.shape)
    if rng.random() < 0.15:  # A scanner app sharpens.
        grey += rng.uniform(0.5, 1.5) * (grey - cv2.GaussianBlur(grey, (0, 0), 1.5))
    levels = grey.clip(0, 255).astype(np.uint8)
    if rng.random() < 0.3:
        packed = cv2.imencode(".jpg", levels, [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(45, 95))])
        levels = cv2.imdecode(packed[1], cv2.IMREAD_GRAYSCALE)
    return levels


def _any(pieces: list[Piece], rng: Random) -> Piece:
    return pieces[rng.integers(len(pieces))]
