"""Finding the same writing on two pages by its content, however it was copied.

Hashed landmarks propose where one page lies on another, and the strokes themselves must then
coincide. No writer repeats several words that exactly.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import cv2
import numpy as np

from forensic.screening.fingerprints import (
    amount_of,
    flip_masks,
    landmarks_of,
    picture_of,
)
from forensic.screening.registration import LandmarkIndex, Overlay, Proposal, Strokes, overlay
from recognition.arrays import Array

_FEWEST_MATCHES, _MATCHES_A_LINE = 3, 2.5
_TRIES = 2
_LINE = 825  # Pixels of centre line in a line of writing, at the fingerprint's size.
_LEAST_LINES = 0.13
_LEAST_SHARE = 0.8
_WORD = (40, 30)
_MOST_OTHER_WORDS = 0.1

_CODES = 512  # Kept of each page: 4 KB.
_BLOCK = 128
# A vote by how many of a code's 64 bits are wrong. Only a copy has many all but exact matches.
_VOTES = np.where(np.arange(65) <= 12, 0.6 ** np.arange(65), 0)


class Fingerprints:
    """The fingerprints of many pages, indexed once so that each search is quick."""

    def __init__(self, fingerprints: Sequence[Array]) -> None:
        self._fingerprints = fingerprints
        self._amounts = np.array([amount_of(each) for each in fingerprints])
        self._index = LandmarkIndex([landmarks_of(each) for each in fingerprints])

    def holding(self, fingerprint: Array, before: int | None = None) -> list[int]:
        """The positions, in order, of the pages that hold this writing, or a part of it.

        With `before`, only the pages before that position are looked at.
        """
        amount = amount_of(fingerprint)
        least = np.maximum(_FEWEST_MATCHES, _MATCHES_A_LINE * np.minimum(self._amounts, amount))
        least[len(least) if before is None else before :] = np.inf
        found: set[int] = set()
        for proposal in self._index.proposals(landmarks_of(fingerprint), least):
            page = proposal.page
            if page not in found and _confirmed(
                fingerprint, self._fingerprints[page], proposal, least[page]
            ):
                found.add(page)
        return sorted(found)


def same_writing(first: Array, second: Array) -> bool:
    """Whether two fingerprints hold the very same strokes, as a page and its copy or crop do."""
    return bool(Fingerprints([second]).holding(first))


def _confirmed(asked: Array, known: Array, proposal: Proposal, least: float) -> bool:
    if np.array_equal(asked, known):
        return True
    for matches in _consistent(proposal, least):
        sides = [(asked, proposal.asked[matches]), (known, proposal.known[matches])]
        sides.sort(key=lambda side: amount_of(side[0]))
        smaller = _strokes(sides[0][0].tobytes())
        # Either may have additions, such as a stamp or a note, so each is laid on the other.
        for (upper, start), (lower, end) in (sides, sides[::-1]):
            strokes = _strokes(upper.tobytes())
            laid = overlay(strokes, _strokes(lower.tobytes()), start, end, proposal.mirrored)
            if laid is None:
                break
            enough = np.clip(0.5 * _lines(smaller, smaller.handwritten), _LEAST_LINES, 1.0)
            if _coincides(strokes, laid, enough):
                return True
    return False


def _coincides(strokes: Strokes, laid: Overlay, enough: float) -> bool:
    """Whether `enough` lines of handwriting lie on the other page's, and next to none beside it."""
    counted = laid.over & strokes.handwritten
    points, on_stroke = strokes.sample[counted], laid.on_stroke[counted]
    agreed = _lines(strokes, counted & laid.on_stroke)
    if agreed < enough or on_stroke.mean() < _LEAST_SHARE:
        return False
    # A copy's misses are scattered. Other words, as on two copies of one form, miss together.
    cells = np.unique(points // _WORD @ (1, 1j), return_inverse=True)[1]
    counts = np.bincount(cells)
    missed = (np.bincount(cells, on_stroke) < 0.6 * counts) & (counts >= 4)
    return bool(missed[cells].mean() <= _MOST_OTHER_WORDS)


def _lines(strokes: Strokes, chosen: Array) -> float:
    """How much writing the chosen points of the sample stand for."""
    return float(chosen.mean() * len(strokes.centre_line) / _LINE)


def _consistent(proposal: Proposal, least: float) -> Iterator[Array]:
    """Sets of matches that fit one placing of the page, by RANSAC, the largest first."""
    asked = proposal.asked * np.array([-1 if proposal.mirrored else 1, 1], np.float32)
    left = proposal.support >= min(2, np.median(proposal.support))
    for _ in range(_TRIES):
        if left.sum() < least:
            return
        fitted, inliers = cv2.estimateAffinePartial2D(
            asked[left], proposal.known[left], ransacReprojThreshold=3 + least / 3, maxIters=300
        )
        if fitted is None or not 0.45 < np.hypot(*fitted[0, :2]) < 2.2:
            return
        matches = np.zeros_like(left)
        matches[left] = inliers.ravel()
        # One blob may match at several levels, and counts once.
        places = (np.unique(side[matches] // 6 @ (1, 1j)) for side in (asked, proposal.known))
        if min(map(len, places)) < max(_FEWEST_MATCHES, 0.6 * least):
            return
        yield matches
        left &= ~matches


@lru_cache(maxsize=16)
def _strokes(fingerprint: bytes) -> Strokes:
    return Strokes(picture_of(np.frombuffer(fingerprint, np.uint8)))


class Shortlist:
    """Pages are numbered as they are added. It grows without being built again."""

    def __init__(self) -> None:
        self._blocks: list[Array] = []
        self._count = 0

    def add(self, fingerprint: Array) -> None:
        if self._count % _BLOCK == 0:
            self._blocks.append(np.zeros((_BLOCK, _CODES), np.uint64))
        landmarks = landmarks_of(fingerprint)
        codes = landmarks["code"][np.argsort(np.abs(landmarks["level"]), kind="stable")[:_CODES]]
        self._blocks[-1][self._count % _BLOCK, : len(codes)] = codes
        self._count += 1

    def likeliest(self, fingerprint: Array, count: int) -> list[int]:
        """Up to `count` pages' numbers, the likeliest first."""
        codes = (flip_masks()[:, None] ^ landmarks_of(fingerprint)["code"]).T.ravel()[::-1].copy()
        votes = np.zeros((len(self._blocks), _BLOCK))
        # Codes are looked up by each 16-bit part, and by fewer parts in a large lab.
        for part in range(int(np.clip(8000 // (self._count + 1), 1, 4))):
            by_part = np.zeros(2**16, np.uint64)
            by_part[codes.view(np.uint16)[part::4]] = codes
            by_part[0] = 0
            present = by_part > 0
            for block, own in zip(self._blocks, votes, strict=True):
                kept = block.ravel()
                keys = kept.view(np.uint16)[part::4]
                at = np.flatnonzero(present.take(keys))
                wrong = np.bitwise_count(by_part[keys[at]] ^ kept[at])
                own += np.bincount(at // _CODES, _VOTES[wrong], _BLOCK)
        best = np.argsort(-votes.ravel(), kind="stable")[:count]
        return best[votes.ravel()[best] > 0].tolist()
