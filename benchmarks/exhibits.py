"""Ratios where both pages carry the same clutter or damage, under a clean calibration.

python -m benchmarks.exhibits [--lab FOLDER] [--pages FOLDER] [KIND ...]

Half of the English writers who have two pages calibrate, and the others are compared. The kind
"french" is that set as it is. `--pages` has the English set cluttered by other means, a sub-folder
for each kind. `--lab` is kept for reuse.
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
from forensic.validation.conditions import CLUTTER, DAMAGE
from training.data import DATA

ENGLISH, FRENCH = DATA / "pages" / "english", DATA / "pages" / "french"
PLAIN = "plain"
CHANGES = CLUTTER | DAMAGE


def first_page(folder: Path, side: str, writer: str) -> Path:
    return min((folder / side / writer).iterdir())


def exhibit(kind: str, pages: Path | None, side: str, writer: str) -> Source:
    folder = pages / kind if pages else FRENCH if kind == FRENCH.name else ENGLISH
    path = first_page(folder, side, writer)
    if pages or kind not in CHANGES:
        return Source(path.name, read_file(path))
    page = CHANGES[kind](read_page(read_file(path), path.name))
    pixels = page.grey if page.colour is None else page.colour[..., ::-1]
    suffix = ".png" if kind in DAMAGE else ".jpg"
    return Source(path.stem + suffix, cv2.imencode(suffix, pixels)[1].tobytes())


def row(lab: Lab, kind: str, pages: Path | None, writers: Sequence[str]) -> str:
    others = writers
    if kind == FRENCH.name:
        writers, others = (_writers(FRENCH, side) for side in ("questioned", "known"))
    asked = [exhibit(kind, pages, "questioned", writer) for writer in writers]
    known = {writer: exhibit(kind, pages, "known", writer) for writer in others}
    start, ratios = time.process_time(), np.full((len(writers), len(others)), np.nan)
    # Enrolled first, since one writer without a usable page would stop a comparison.
    usable = [page.writer or "" for page in lab.enroll(known) if page.status == "ok"]
    for own, page in zip(
        ratios, lab.compare(asked, writers=usable).questioned if usable else (), strict=False
    ):
        for each in page.comparisons:
            own[others.index(each.writer)] = np.nan if each.log10_lr is None else each.log10_lr
    seconds = (time.process_time() - start) / (len(writers) + len(others))
    for writer in usable:
        lab.withdraw(writer)
    same = np.array(writers)[:, None] == np.array(others)
    shares = ratios[~same] > 0, ratios[~same] > 1, ratios[same] > 1, ratios[same] < -1
    cells = " | ".join(f"{100 * share.mean():.1f}" for share in (*shares, np.isnan(ratios)))
    return f"| {kind} | {cells} | {seconds:.2f} |"


def _writers(pages: Path, side: str) -> list[str]:
    return sorted(folder.name for folder in (pages / side).iterdir())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*")
    parser.add_argument("--pages", type=Path)
    parser.add_argument("--lab", type=Path)
    given = parser.parse_args()
    every = (
        sorted(p.name for p in given.pages.iterdir())
        if given.pages
        else [PLAIN, *CHANGES, FRENCH.name]
    )
    paired = _writers(ENGLISH, "questioned")
    with tempfile.TemporaryDirectory() as scratch:
        lab = Lab(given.lab or Path(scratch) / "lab", jobs=1)
        if not lab.calibrations():
            sides = ("known", "questioned")
            lab.calibrate({w: [first_page(ENGLISH, s, w) for s in sides] for w in paired[0::2]})
        print(
            "| kind | others above 1 | others above 10 | true writer above 10 "
            "| true writer below 1/10 | withheld | seconds a page |"
        )
        for kind in given.kinds or every:
            print(row(lab, kind, given.pages, paired[1::2]), flush=True)


if __name__ == "__main__":
    main()
