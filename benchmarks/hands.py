"""How often a page is said to hold several hands: as it is, and with half by another writer.

python -m benchmarks.hands [EVERY]
"""

import sys
from contextlib import suppress
from itertools import pairwise

import cv2
import numpy as np

from benchmarks.sampled_pages import SETS, first_pages
from forensic.cleaning import prepare
from forensic.page import Page, Writing
from forensic.screening.hands import with_hands
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError


def half(page: Page, writing: Writing, upper: bool) -> Array:
    """The page above or below the emptiest row near the middle of its writing."""
    points = cv2.findNonZero(writing.ink.view(np.uint8)).reshape(-1, 1, 2).astype(np.float32)
    rows = cv2.perspectiveTransform(points, writing.to_page)[:, 0, 1].clip(0).astype(int)
    low, high = np.quantile(rows, [0.38, 0.62]).astype(int)
    profile = np.convolve(np.bincount(rows), np.ones(9), "same")
    cut = low + int(profile[low : high + 1].argmin())
    return page.grey[rows.min() : cut] if upper else page.grey[cut : rows.max() + 1]


def stacked(upper: Array, lower: Array) -> Page:
    width = max(upper.shape[1], lower.shape[1])
    return Page(
        np.vstack(
            [
                np.pad(
                    each, ((15, 15), (0, width - each.shape[1])), constant_values=np.median(each)
                )
                for each in (upper, lower)
            ]
        )
    )


def main(every: int = 3) -> None:
    print("| set | one hand, flagged | two writers' halves, flagged |\n|---|---|---|")
    for name in SETS:
        pages = list(first_pages(name, every))
        alone, mixed = [with_hands(writing).hands > 1 for _, writing in pages], []
        for first, second in pairwise(pages):
            with suppress(UnsuitableError):
                page = stacked(half(*first, upper=True), half(*second, upper=False))
                mixed.append(with_hands(prepare(page)).hands > 1)
        cells = " | ".join(f"{sum(each)} of {len(each)}" for each in (alone, mixed))
        print(f"| `{name}` | {cells} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
