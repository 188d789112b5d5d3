"""What the cleaning does with upright, inverted and mirrored pages.

python -m benchmarks.orientation [EVERY]
"""

import sys
from collections import Counter

import numpy as np

from benchmarks.sampled_pages import SETS, first_pages
from forensic.cleaning import prepare
from forensic.cleaning.suitability import PERHAPS_MIRRORED
from forensic.page import Page, Writing
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError

OUTCOMES = ("left", "turned", "flipped", "no ratio")


def outcome(writing: Writing) -> str:
    axes = writing.to_page[:2, :2]
    if PERHAPS_MIRRORED in writing.doubts:
        return "no ratio"
    if np.linalg.det(axes) < 0:
        return "flipped"
    return "left" if axes[0, 0] > abs(axes[0, 1]) else "turned"


def outcome_for(grey: Array) -> str:
    try:
        return outcome(prepare(Page(np.ascontiguousarray(grey))))
    except UnsuitableError:
        return "no ratio"


def main(every: int = 6) -> None:
    print(f"| set | given | {' | '.join(OUTCOMES)} |")
    for name in SETS:
        counts: dict[str, Counter[str]] = {}
        for page, writing in first_pages(name, every):
            for given, found in (
                ("upright", outcome(writing)),
                ("inverted", outcome_for(page.grey[::-1, ::-1])),
                ("mirrored", outcome_for(page.grey[:, ::-1])),
            ):
                counts.setdefault(given, Counter())[found] += 1
        for given, count in counts.items():
            cells = " | ".join(str(count[each]) for each in OUTCOMES)
            print(f"| `{name}` | {given} | {cells} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
