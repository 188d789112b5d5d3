"""Where one page may lie on others: landmarks with like codes, in a like arrangement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from forensic.copies.landmarks import LANDMARK, LEVEL_STEP, flip_masks
from recognition.arrays import Array

_PARTS, _PART_VALUES = 4, 2**16
_MOST_WRONG_BITS = 14
_COMMONEST = 12  # A part of a code that fills more than this of one page is a pattern, not writing.
_NEIGHBOURS = 14
_NEAREST, _FARTHEST = 5, 110  # Between two landmarks that vouch for each other, in pixels.


@dataclass(frozen=True, eq=False)
class Proposal:
    """Matched places, as (n, 2) of x and y, on the page asked about and on the indexed `page`.

    `support` says for each match how many others nearby agree with it.
    """

    page: int
    asked: Array
    known: Array
    support: Array
    mirrored: bool


class LandmarkIndex:
    """Multi-index hashing: like codes nearly always share one 16-bit part."""

    def __init__(self, pages: Sequence[Array]) -> None:
        landmarks = np.concatenate([np.empty(0, LANDMARK), *pages])
        self._codes = np.ascontiguousarray(landmarks["code"])
        self._places, self._levels = _places(landmarks), landmarks["level"].copy()
        self._pages = np.repeat(np.arange(len(pages)), [len(page) for page in pages])
        parts = self._codes.view(np.uint16).reshape(-1, _PARTS).T
        self._order = np.argsort(parts, axis=1, kind="stable").ravel()
        self._codes_in_order = self._codes[self._order]
        counts = np.bincount(_buckets(self._codes), minlength=_PARTS * _PART_VALUES)
        self._starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        self._most_in_bucket = _COMMONEST * (len(pages) + 3)

    def proposals(self, landmarks: Array, least: Array) -> Iterator[Proposal]:
        """For each page and flip that has `least[page]` well supported matches or more."""
        flips, asked, known = self._like_codes(landmarks["code"])
        here, there = _places(landmarks)[asked], self._places[known]
        scales = LEVEL_STEP ** (self._levels[known] - landmarks["level"][asked]).astype(np.float32)
        # As complex numbers, in which a flip is a sign and a conjugate.
        flipped = np.where((flips == 1) | (flips == 2), here.conj(), here)
        flipped = np.where(flips % 2 == 1, -flipped, flipped)
        groups = self._pages[known] * 4 + flips
        order = np.argsort(groups * 2.0**18 + (flipped.real + there.real))
        here, there, groups = here[order], there[order], groups[order]
        support = _support(groups, flipped[order], there, scales[order])
        counts = np.bincount(groups[support >= 2], minlength=4 * len(least))
        likely = np.flatnonzero(counts >= np.repeat(least, 4))
        for group in likely[np.argsort(-counts[likely], kind="stable")].tolist():
            start, stop = np.searchsorted(groups, [group, group + 1])
            kept = start + np.flatnonzero(support[start:stop])
            places = (side[kept].view(np.float32).reshape(-1, 2) for side in (here, there))
            yield Proposal(
                group // 4, next(places), next(places), support[kept], group % 4 in (1, 2)
            )

    def _like_codes(self, codes: Array) -> tuple[Array, Array, Array]:
        """The flip, the landmark asked about and the indexed landmark of each match."""
        flipped = (flip_masks()[:, None] ^ codes).ravel()
        buckets = _buckets(flipped)
        starts = self._starts[buckets]
        counts = self._starts[buckets + 1] - starts
        counts[counts > self._most_in_bucket] = 0
        probes = np.repeat(np.arange(len(buckets)), counts)
        at = np.arange(len(probes)) + (starts - np.cumsum(counts) + counts)[probes]
        wrong = np.bitwise_count(self._codes_in_order[at] ^ flipped[probes // _PARTS])
        near = np.flatnonzero(wrong <= _MOST_WRONG_BITS)
        pairs = np.sort(probes[near] // _PARTS * len(self._codes) + self._order[at[near]])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        asked, known = np.divmod(pairs, max(1, len(self._codes)))
        flips, asked = np.divmod(asked, max(1, len(codes)))
        return flips, asked, known


def _buckets(codes: Array) -> Array:
    return (codes.view(np.uint16).reshape(-1, _PARTS) + np.arange(_PARTS) * _PART_VALUES).ravel()


def _places(landmarks: Array) -> Array:
    return (landmarks["x"] + 1j * landmarks["y"]).astype(np.complex64)


def _support(groups: Array, here: Array, there: Array, scales: Array) -> Array:
    """For each match, the others that lie the same way from it on both pages.

    Matches come sorted across the page, so that only a few need be tried for each.
    """
    support = np.zeros(len(groups), np.int32)
    rows = there.imag + groups * 2.0**17
    for step in range(1, min(_NEIGHBOURS + 1, len(groups))):
        first = np.flatnonzero(np.abs(rows[step:] - rows[:-step]) < _FARTHEST)
        second = first + step
        expected = (here[second] - here[first]) * scales[first]
        apart, off = np.abs(expected), np.abs(there[second] - there[first] - expected)
        agree = (apart > _NEAREST) & (apart < _FARTHEST) & (off < 1.5 + 0.15 * apart)
        agree &= np.abs(scales[second] / scales[first] - 1) < 0.2
        support[first[agree]] += 1
        support[second[agree]] += 1
    return support
