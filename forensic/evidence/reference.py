"""A page of the reference population, described whole and in parts."""

import zlib
from dataclasses import dataclass, replace

import cv2
import numpy as np

from forensic.cleaning.marks import half_height_mask
from forensic.methods.protocol import Entry, Method
from forensic.page import Writing
from recognition.support.errors import UnsuitableError

# How far the size of the hand is misjudged on one line, as the deviation of its logarithm.
_SIZE_DOUBT = 0.1


@dataclass(frozen=True, eq=False)
class ReferencePage:
    """Each of the two `halves` comes with a line of it, and a few words from that line."""

    whole: Entry
    halves: tuple[Entry, Entry]
    lines: tuple[Entry, Entry]
    words: tuple[Entry, Entry]


def describe_reference(writing: Writing, method: Method) -> ReferencePage:
    from forensic.segmentation import segment
    from forensic.validation.portions import only

    found = segment(writing)
    words = found.words
    if len(words) < 2:
        raise UnsuitableError("a reference page needs several words. Give a longer sample.")
    random = np.random.default_rng(zlib.crc32(writing.ink.tobytes()))
    parts = []
    for half in (words[: len(words) // 2], words[len(words) // 2 :]):
        middle = half[len(half) // 2]
        line = next(line for line in found.lines if any(word is middle for word in line.words))
        on_line = [word for word in line.words if any(word is other for other in half)]
        pieces = (half, on_line, on_line[: max(1, len(on_line) // 4)])
        parts.append([method.describe(_misjudged(only(writing, p), random)) for p in pieces])
    return ReferencePage(method.describe(writing), *zip(*parts, strict=True))


def _misjudged(part: Writing, random: np.random.Generator) -> Writing:
    """A part that came on its own would not have had the whole page to set its scale."""
    zoom = float(np.exp(random.normal(0, _SIZE_DOUBT * max(part.amount, 0.5) ** -0.25)))
    grey = cv2.resize(part.grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    return replace(part, grey=grey, ink=half_height_mask(255 - grey))
