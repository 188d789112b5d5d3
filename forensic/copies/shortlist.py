"""Which few of thousands of pages are worth searching for a copy: a vote among landmark codes."""

import numpy as np

from forensic.copies.fingerprints import landmarks_of
from forensic.copies.landmarks import flip_masks
from recognition.arrays import Array

_CODES = 512  # Kept of each page: 4 KB.
_BLOCK = 128
# A vote by how many of a code's 64 bits are wrong. Only a copy has many all but exact matches.
_VOTES = np.where(np.arange(65) <= 12, 0.6 ** np.arange(65), 0)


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
