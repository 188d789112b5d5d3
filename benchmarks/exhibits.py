"""Ratios where known and questioned pages carry the same clutter, under a clean calibration.

python -m benchmarks.exhibits [--lab FOLDER] [--pages FOLDER] [KIND ...]

Half of the English writers who have two pages calibrate, and the others are compared. `--pages`
has the English set cluttered by other means, a sub-folder for each kind. `--lab` is kept for reuse.
"""

import argparse
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from casefiles import Lab, Source
from forensic.loading import read_file, read_page
from forensic.validation.conditions import CLUTTER
from training.data import DATA

ENGLISH = DATA / "pages" / "english"
PLAIN = "plain"


def first_page(folder: Path, side: str, writer: str) -> Path:
    return min((folder / side / writer).iterdir())


def exhibit(kind: str, pages: Path | None, side: str, writer: str) -> Source:
    path = first_page(pages / kind if pages else ENGLISH, side, writer)
    if pages or kind == PLAIN:
        return Source(path.name, read_file(path))
    page = CLUTTER[kind](read_page(read_file(path), path.name))
    pixels = page.grey if page.colour is None else page.colour[..., ::-1]
    return Source(f"{path.stem}.jpg", cv2.imencode(".jpg", pixels)[1].tobytes())


def row(lab: Lab, kind: str, pages: Path | None, writers: Sequence[str]) -> str:
    asked = [exhibit(kind, pages, "questioned", writer) for writer in writers]
    known = {writer: [exhibit(kind, pages, "known", writer)] for writer in writers}
    start = time.process_time()
    found = lab.compare(asked, known=known)
    seconds = (time.process_time() - start) / (2 * len(writers))
    ratios = np.full((len(writers),) * 2, np.nan)
    for own, page in zip(ratios, found.questioned, strict=True):
        for each in page.comparisons:
            own[writers.index(each.writer)] = np.nan if each.log10_lr is None else each.log10_lr
    same, wrong = np.eye(len(writers), dtype=bool), ratios > 1
    shares = wrong[~same], wrong[same], ratios[same] < -1, np.isnan(ratios)
    cells = " | ".join(f"{100 * share.mean():.1f}" for share in shares)
    return f"| {kind} | {cells} | {seconds:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*")
    parser.add_argument("--pages", type=Path)
    parser.add_argument("--lab", type=Path)
    given = parser.parse_args()
    every = sorted(p.name for p in given.pages.iterdir()) if given.pages else [PLAIN, *CLUTTER]
    paired = sorted(folder.name for folder in (ENGLISH / "questioned").iterdir())
    with tempfile.TemporaryDirectory() as scratch:
        lab = Lab(given.lab or Path(scratch) / "lab", jobs=1)
        if not lab.calibrations():
            sides = ("known", "questioned")
            lab.calibrate({w: [first_page(ENGLISH, s, w) for s in sides] for w in paired[0::2]})
        print(
            "| kind | others above 10 | true writer above 10 | true writer below 1/10 "
            "| withheld | seconds a page |"
        )
        for kind in given.kinds or every:
            print(row(lab, kind, given.pages, paired[1::2]), flush=True)


if __name__ == "__main__":
    main()
