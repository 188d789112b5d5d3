"""A fingerprint: a piece of writing's landmarks and a small picture of its strokes, as bytes."""

import struct
import zlib

import cv2
import numpy as np

from forensic.copies.landmarks import LANDMARK, find_landmarks
from forensic.page import Writing
from recognition.arrays import Array

# Raise this with any change that gives other fingerprints, so that caches are rebuilt.
FINGERPRINT_VERSION = 1

_HEADER = struct.Struct("<HHIf")  # The picture's height and width, landmarks, amount in lines.
_LONGEST_SIDE = 2**15
_MOST_LINES = 40
# Landmarks for each line of writing, by level. The size of the hand is misjudged most on short
# writing, which therefore has every level. A page's three give every difference up to three.
_OF_A_PAGE = {0: 65, 1: 15, 3: 10}
_OF_SHORT_WRITING = dict.fromkeys(range(-3, 4), 110)
_OF_A_PARAGRAPH = dict.fromkeys((-2, -1, 1, 2, 3), 25) | {0: 90}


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
