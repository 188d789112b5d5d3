"""Random damage to strokes, composed of a few elementary operations in any strength.

No real machine is imitated. What a pen, a copier or a camera does is some mixture of these, and the
mixture is drawn afresh for every example, so a network cannot learn a list of them.
"""

import cv2
import numpy as np
from PIL import Image

from forensic.cleaning.binarize import FULL_INK, ink_depth, threshold_flat
from forensic.cleaning.paper import darkness_of
from recognition.arrays import Array
from training.exhibits.drawing import Random, between, smooth_noise


def damaged(darkness: Array, hand: float, rng: Random, strength: float = 1.0) -> Array:
    """Darkness as cleaning would hand it on. `hand` is the size of the writing in these pixels.

    At `strength` 0 only the pen and the focus change.
    """
    cover = _in_a_pen(darkness * np.float32(1 / FULL_INK), hand, rng, strength)
    for operation, chance in _OPERATIONS:
        if rng.random() < chance * strength:
            cover = operation(cover, hand, rng).clip(0, 1.2).astype(np.float32)
    cover = cv2.GaussianBlur(cover, (0, 0), rng.uniform(0.3, max(0.6, 0.06 * hand)))
    darkness = darkness_of(255 - cv2.convertScaleAbs(cover, alpha=between(rng, 130, 255)))[0]
    ink = threshold_flat(255 - darkness)
    darkness = darkness * cv2.dilate(ink.view(np.uint8), None)
    return cv2.convertScaleAbs(darkness, alpha=FULL_INK / max(ink_depth(darkness, ink), 1))


def _noise(cover: Array, size: float, rng: Random, drawn_out: float = 1.0) -> Array:
    """Its grain may be longer across than down, or the reverse."""
    height, width = cover.shape
    shape = max(2, round(height * drawn_out)), max(2, round(width / drawn_out))
    return cv2.resize(smooth_noise(rng, shape, max(size, 1.0)), (width, height))


def _in_a_pen(cover: Array, hand: float, rng: Random, strength: float) -> Array:
    """From a hairline to a marker, or a nib that is broader one way."""
    if rng.random() < 0.3:
        return cover
    sigma = hand * rng.uniform(0.03, 0.07 + 0.06 * (rng.random() < 0.4 * strength))
    nib = np.exp(rng.normal(0, 0.15))
    soft = cv2.GaussianBlur(cover, (0, 0), sigma * nib, sigmaY=sigma / nib)
    typical = np.quantile(soft[cover > 0.5], 0.7) if (cover > 0.5).any() else 1.0
    level = typical * between(rng, 0.12, 0.7)
    inked = ((soft - level) / (level * between(rng, 0.1, 1.0)) + 0.5).clip(0, 1)
    # A finer pen still draws the faint strokes, which a threshold would lose.
    ridge = cover * (soft >= 0.93 * cv2.dilate(soft, np.ones((3, 3), np.uint8)))
    return np.maximum(inked, ridge).astype(np.float32)


def _wavering(cover: Array, hand: float, rng: Random) -> Array:
    size, (y, x) = hand * between(rng, 0.08, 0.4), np.indices(cover.shape, np.float32)
    reach = np.float32(min(size * rng.uniform(0.2, 0.7), 0.08 * hand))
    drawn_out = np.exp(rng.normal(0, 0.5))
    moved = (each + reach * _noise(cover, size, rng, drawn_out) for each in (x, y))
    return cv2.remap(cover, *moved, cv2.INTER_LINEAR)


def _blurred(cover: Array, hand: float, rng: Random) -> Array:
    sigma, uneven = hand * between(rng, 0.04, 0.15), np.exp(rng.normal(0, 0.3))
    return _at_full_depth(cv2.GaussianBlur(cover, (0, 0), sigma * uneven, sigmaY=sigma / uneven))


def _displaced(cover: Array, hand: float, rng: Random) -> Array:
    """The same strokes again a little way off: once and paler, or all along the way as a smear."""
    offset = hand * between(rng, 0.15, 0.65) * np.exp(2j * np.pi * rng.random())

    def moved(share: float) -> Array:
        shift = np.array([[1, 0, share * offset.real], [0, 1, share * offset.imag]])
        return cv2.warpAffine(cover, shift, cover.shape[::-1])

    if rng.random() < 0.4:
        return np.maximum(cover, rng.uniform(0.25, 0.7) * moved(1))
    return _at_full_depth(np.mean([moved(share) for share in np.linspace(-0.5, 0.5, 7)], axis=0))


def _grainy(cover: Array, hand: float, rng: Random) -> Array:
    grain = _noise(cover, hand * between(rng, 0.05, 0.3), rng, np.exp(rng.normal(0, 0.4)))
    return cover * (rng.uniform(0.6, 1) + rng.uniform(0.15, 0.6) * grain)


def _fading(cover: Array, hand: float, rng: Random) -> Array:
    pressure = _noise(cover, hand * between(rng, 0.4, 3), rng)
    return cover * (0.8 + rng.uniform(0.1, 0.3) * pressure).clip(0.15, 1.1)


def _gapped(cover: Array, hand: float, rng: Random) -> Array:
    holes = _noise(cover, hand * between(rng, 0.12, 0.45), rng, np.exp(rng.normal(0, 0.6)))
    return cover * (3 * (rng.uniform(0.6, 1.6) - holes) + 0.5).clip(0, 1)


def _spattered(cover: Array, hand: float, rng: Random) -> Array:
    """Specks everywhere, or only beside the strokes."""
    near = cv2.GaussianBlur(cover, (0, 0), hand * between(rng, 0.08, 0.3)) * rng.uniform(0, 6)
    specks = _noise(cover, hand * between(rng, 0.06, 0.25), rng) + near - rng.uniform(2.3, 3.2)
    return np.maximum(cover, (2 * specks).clip(0, 1))


def _noisy(cover: Array, hand: float, rng: Random) -> Array:
    noise = _noise(cover, hand * between(rng, 0.04, 0.15), rng)
    return 0.85 * cover + between(rng, 0.02, 0.12) * (noise + 1)


def _coarsened(cover: Array, hand: float, rng: Random) -> Array:
    """Few pixels, perhaps fewer down than across, in grey or in black and white."""
    across = min(1.0, between(rng, 4.5, 12) / hand)
    down = max(across * rng.choice([1, 1, 0.5]), min(across, 4.5 / hand))
    small = cv2.resize(cover, None, fx=across, fy=down, interpolation=cv2.INTER_AREA)
    if rng.random() < 0.6:
        small = _in_black_and_white(small, hand * across, rng)
    elif rng.random() < 0.6:
        small = _compressed(small, hand * across, rng)
    how = int(rng.choice([cv2.INTER_NEAREST_EXACT, cv2.INTER_LINEAR, cv2.INTER_CUBIC]))
    return cv2.resize(small, cover.shape[::-1], interpolation=how)


def _sharpened(cover: Array, hand: float, rng: Random) -> Array:
    soft = cv2.GaussianBlur(cover, (0, 0), hand * between(rng, 0.05, 0.2))
    return _at_full_depth(cover - rng.uniform(0.5, 1.0) * soft)


def _in_black_and_white(cover: Array, hand: float, rng: Random) -> Array:
    cover = _at_full_depth(cover)
    if rng.random() < 0.2 and hand > 9:
        grey = 255 - cv2.convertScaleAbs(cover.clip(0, 1), alpha=rng.uniform(110, 240))
        dots = (~np.asarray(Image.fromarray(grey).convert("1"))).astype(np.float32)
        return _at_full_depth(cv2.GaussianBlur(dots, (0, 0), rng.uniform(0.4, 1.3)))
    return (cover > rng.uniform(0.25, 0.68)).astype(np.float32)


def _compressed(cover: Array, hand: float, rng: Random) -> Array:
    grey = (240 - rng.uniform(90, 230) * cover.clip(0, 1)).astype(np.uint8)
    packed = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, round(between(rng, 5, 40))])[1]
    unpacked = cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE).astype(np.float32)
    return _at_full_depth(np.median(unpacked) - unpacked)


def _at_full_depth(cover: Array) -> Array:
    marked = cover[cover > 0.3 * cover.max()]
    return cover / np.float32(np.quantile(marked[::3], 0.85)) if len(marked) else cover


# In the order in which they befall a page, each with its chance.
_OPERATIONS = (
    (_wavering, 0.15),
    (_displaced, 0.2),
    (_blurred, 0.3),
    (_fading, 0.25),
    (_grainy, 0.4),
    (_gapped, 0.15),
    (_spattered, 0.15),
    (_noisy, 0.25),
    (_sharpened, 0.08),
    (_in_black_and_white, 0.3),
    (_coarsened, 0.22),
    (_compressed, 0.08),
)
