"""A page of the reference population, described whole and in parts."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from forensic.evidence.captures import CAPTURES, Sheet
from forensic.methods.protocol import Entry, Method
from forensic.page import Page, Writing
from recognition.support.errors import UnsuitableError

# How far the size of the hand is misjudged on one line, as the deviation of its logarithm.
_SIZE_DOUBT = 0.1


@dataclass(frozen=True, eq=False)
class ReferencePage:
    """Each of the two `halves` comes with a line of it, and a few words from that line.

    `captured` has the same page under simulated captures, by name, from the numbered `device`.
    `profile` has its measurements, where they were taken.
    """

    whole: Entry
    halves: tuple[Entry, ...]
    lines: tuple[Entry, ...]
    words: tuple[Entry, ...]
    captured: Mapping[str, "ReferencePage"] = field(default_factory=dict)
    device: int = 0
    profile: Mapping[str, float] = field(default_factory=dict)


def describe_reference(writing: Writing, method: Method, halves: int = 2) -> ReferencePage:
    """The whole writing, and parts from so many of its `halves`."""
    from forensic.segmentation import segment
    from forensic.validation.portions import only

    found = segment(writing)
    words = found.words
    if len(words) < 2:
        raise UnsuitableError("a reference page needs several words. Give a longer sample.")
    random = np.random.default_rng(zlib.crc32(writing.ink.tobytes()))
    parts = []
    for half in (words[: len(words) // 2], words[len(words) // 2 :])[:halves]:
        middle = half[len(half) // 2]
        line = next(line for line in found.lines if any(word is middle for word in line.words))
        on_line = [word for word in line.words if any(word is other for other in half)]
        pieces = (half, on_line, on_line[: max(1, len(on_line) // 4)])
        parts.append([method.describe(_misjudged(only(writing, p), random)) for p in pieces])
    by_half, by_line, by_words = zip(*parts, strict=True)
    return ReferencePage(method.describe(writing), by_half, by_line, by_words)


def describe_captured(
    page: Page, writing: Writing, method: Method, device: int, halves: int
) -> dict[str, ReferencePage]:
    """The page under each simulated capture, cleaned afresh. One that cannot be read is absent."""
    from forensic.cleaning import prepare

    sheet, random = (
        Sheet.of(page, writing),
        np.random.default_rng(zlib.crc32(writing.ink.tobytes())),
    )
    described = {}
    for name, capture in CAPTURES.items():
        with suppress(UnsuitableError):
            cleaned = prepare(Page(capture(sheet, device, random)))
            described[name] = describe_reference(cleaned, method, halves)
    return described


def _misjudged(part: Writing, random: np.random.Generator) -> Writing:
    """A part that came on its own would not have had the whole page to set its scale."""
    import cv2

    from forensic.cleaning.marks import half_height_mask

    zoom = float(np.exp(random.normal(0, _SIZE_DOUBT * max(part.amount, 0.5) ** -0.25)))
    grey = cv2.resize(part.grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    return replace(part, grey=grey, ink=half_height_mask(255 - grey))
