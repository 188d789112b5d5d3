"""A fingerprint of writing: hashed landmarks of its strokes, and a small picture of them.

Blobs are maxima of the determinant of the Hessian. A code is a 64-bit perceptual hash: the signs of
a patch's lowest cosine (DCT) terms, which a broader or paler pen does not change.
"""

import struct
import zlib
from functools import cache

import cv2
import numpy as np

from forensic.page import Writing
from recognition.arrays import Array

# `x` and `y` are in pixels of the stroke picture. Each `level` looks at LEVEL_STEP times as much.
LANDMARK = np.dtype([("code", "<u8"), ("x", "<u2"), ("y", "<u2"), ("level", "i1")])
LEVEL_STEP = 1.18
_FIRST_SCALE = 0.8
_BLUR = 1.4
_COLUMNS, _ROWS, _SPACING = 23, 10, 2
_TERMS_ACROSS, _TERMS_DOWN = 13, 5
_LEAST_STRENGTH = 100

_HEADER = struct.Struct("<HHIf")  # The picture's height and width, landmarks, amount in lines.
_LONGEST_SIDE = 2**15
_MOST_LINES = 40
# Landmarks for each line of writing, by level. The size of the hand is misjudged most on short
# writing, which therefore has every level. A page's three give every difference up to three.
_OF_A_PAGE = {0: 65, 1: 15, 3: 10}
_OF_SHORT_WRITING = dict.fromkeys(range(-3, 4), 110)
_OF_A_PARAGRAPH = dict.fromkeys((-2, -1, 1, 2, 3), 25) | {0: 90}


def find_landmarks(cover: Array, level: int, most: int) -> Array:
    """The `most` strongest at one level. `cover` is uint8, 255 where a stroke fills the pixel."""
    scale = _FIRST_SCALE / LEVEL_STEP**level
    small = cv2.resize(cover, None, fx=scale, fy=scale, interpolation=cv2.INTER_LINEAR)
    reach_x, reach_y = _COLUMNS * _SPACING // 2, _ROWS * _SPACING // 2
    small = cv2.copyMakeBorder(small, reach_y, reach_y, reach_x, reach_x, cv2.BORDER_CONSTANT)
    soft = cv2.GaussianBlur(small, (7, 7), _BLUR)
    x, y = _blobs(soft[reach_y - 2 : 2 - reach_y, reach_x - 2 : 2 - reach_x], most)
    down, across = (np.arange(count) * _SPACING + 1 for count in (_ROWS, _COLUMNS))
    offsets = (down[:, None] * soft.shape[1] + across).ravel()
    patches = soft.ravel().take((y * soft.shape[1] + x)[:, None] + offsets)
    found = np.empty(len(x), LANDMARK)
    found["code"] = _packed(np.sqrt(patches, dtype=np.float32) @ _cosines() > 0)
    found["x"], found["y"] = ((np.array([x, y]) + 0.5) / scale).astype(np.uint16)
    found["level"] = level
    return found


@cache
def flip_masks() -> Array:
    """What to XOR codes with for writing as it is, mirrored, flipped top to foot, and both."""
    down, across = _terms().T % 2 == 1
    return _packed(np.array([across & False, across, down, across ^ down]))


def _blobs(soft: Array, most: int) -> tuple[Array, Array]:
    """x and y within a border of two pixels. Sought at half the size, then placed by a parabola."""
    height, width = (side // 2 for side in soft.shape)
    half = cv2.resize(
        soft[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA
    )
    half = half.astype(np.int16)
    twice, slope = 2 * half[1:-1, 1:-1], half[:, 2:] - half[:, :-2]
    xx, yy = half[1:-1, 2:] + half[1:-1, :-2] - twice, half[2:, 1:-1] + half[:-2, 1:-1] - twice
    xy = (slope[2:] - slope[:-2]) >> 2
    strength = np.pad(cv2.subtract(cv2.multiply(xx, yy), xy * xy), 1)
    peaks = np.flatnonzero((strength >= cv2.dilate(strength, None)) & (strength > _LEAST_STRENGTH))
    flat = strength.ravel()
    peaks = peaks[np.argsort(-flat[peaks], kind="stable")[:most]]
    places = []
    for whole, step in zip(np.divmod(peaks, width)[::-1], (1, width), strict=True):
        before, at, after = (flat[peaks + way * step].astype(np.float32) for way in (-1, 0, 1))
        shift = (after - before) / (2 * (2 * at - before - after) + 1e-3)
        places.append(np.rint(2 * (whole + shift) - 1.5).astype(int).clip(0, 2 * whole - 1))
    return places[0], places[1]


def _packed(bits: Array) -> Array:
    return np.ascontiguousarray(np.packbits(bits, axis=1)).view("<u8").ravel()


@cache
def _terms() -> Array:
    """The 64 (down, across) frequencies, dealt so that each 16 bits have coarse and fine ones."""
    terms = np.argwhere(np.ones((_TERMS_DOWN, _TERMS_ACROSS)))[1:]
    order = np.argsort(np.hypot(terms[:, 0] / _ROWS, terms[:, 1] / _COLUMNS), kind="stable")
    return terms[order.reshape(16, 4).T.ravel()]


@cache
def _cosines() -> Array:
    """Shape (patch pixels, 64), under a window that fades towards the neighbouring lines."""
    y, x = ((np.arange(count) + 0.5) / count for count in (_ROWS, _COLUMNS))
    down, across = _terms().T
    waves = np.cos(np.pi * y[:, None, None] * down) * np.cos(np.pi * x[:, None] * across)
    window = (np.sin(np.pi * y)[:, None] * np.sin(np.pi * x))[..., None] ** 0.5
    waves -= (waves * window).sum(axis=(0, 1)) / window.sum()
    return (waves * window).reshape(-1, 64).astype(np.float32)


def fingerprint(writing: Writing) -> Array:
    """One row of uint8, about 1.5 KB for each line of writing; empty where there are no strokes."""
    height, width = (min(side // 2, _LONGEST_SIDE) for side in writing.ink.shape)
    if min(height, width) < 4 or not writing.ink.any():
        return np.empty(0, np.uint8)
    strokes = np.negative(writing.ink[: 2 * height, : 2 * width].view(np.uint8))  # 0 or 255.
    cover = cv2.resize(strokes, (width, height), interpolation=cv2.INTER_AREA)
    lines = float(np.clip(writing.amount, 0.3, _MOST_LINES))
    levels = _OF_SHORT_WRITING if lines < 1.5 else _OF_A_PARAGRAPH if lines < 4 else _OF_A_PAGE
    landmarks = np.concatenate(
        [find_landmarks(cover, level, round(each * lines)) for level, each in levels.items()]
    )
    # Half covered, or touched at all by a hairline, which would otherwise break up.
    picture = cover > (100 if writing.pen_width > 2.2 else 0)
    # Eight rows to a byte, so that the paper between words makes long runs of zeros.
    packed = np.packbits(cv2.transpose(picture.view(np.uint8)), axis=1).T.tobytes()
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    header = _HEADER.pack(height, width, len(landmarks), writing.amount)
    parts = header, landmarks.tobytes(), packer.compress(packed), packer.flush()
    return np.frombuffer(b"".join(parts), np.uint8)


def landmarks_of(fingerprint: Array) -> Array:
    """Records of the type `LANDMARK`."""
    if not len(fingerprint):
        return np.empty(0, LANDMARK)
    return np.frombuffer(fingerprint, LANDMARK, _header(fingerprint)[2], _HEADER.size)


def amount_of(fingerprint: Array) -> float:
    """As `Writing.amount`."""
    return _header(fingerprint)[3] if len(fingerprint) else 0.0


def picture_of(fingerprint: Array) -> Array:
    """The stroke mask at half the standard size."""
    height, width, count, _ = _header(fingerprint)
    packed = zlib.decompress(fingerprint[_HEADER.size + count * LANDMARK.itemsize :].data)
    bits = np.unpackbits(np.frombuffer(packed, np.uint8).reshape(-1, width), 0, height)
    return bits.view(bool)


def _header(fingerprint: Array) -> tuple[int, int, int, float]:
    return _HEADER.unpack_from(fingerprint.data)
