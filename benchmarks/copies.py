"""How often the same writing is found on two pages, how often wrongly, and at what cost."""

import sys
import textwrap
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw

from benchmarks.timing import cpu_seconds
from forensic.cleaning import prepare
from forensic.cleaning.binarize import binarize
from forensic.cleaning.measures import spacing_of
from forensic.loading import read_file, read_page
from forensic.page import Page
from forensic.screening.copies import Fingerprints, same_writing
from forensic.screening.fingerprints import fingerprint
from forensic.validation.conditions import CONDITIONS
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError
from training.data import DATA

Random = np.random.Generator
Change = Callable[[Array, Random], Array]
_FORM = (
    "I declare that the particulars given below are true and complete to the best of my knowledge, "
    "and that nothing has been withheld. State in your own hand the reason for this application. "
)


def _condition(name: str) -> Change:
    return lambda grey, random: CONDITIONS[name](Page(grey)).grey


def _resaved(grey: Array, random: Random) -> Array:
    scale = random.uniform(0.5, 1.2)
    grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    return cv2.imdecode(cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, 30])[1], 0)


def _turned(grey: Array, random: Random, most: float = 180) -> Array:
    side = int(np.hypot(*grey.shape)) if most > 5 else max(grey.shape)
    middle = np.array(grey.shape[::-1]) / 2
    turn = cv2.getRotationMatrix2D(tuple(middle), random.uniform(-most, most), 0.9)
    turn[:, 2] += side / 2 - middle
    return cv2.warpAffine(grey, turn, (side, side), borderValue=float(np.median(grey)))


def _photocopied(grey: Array, random: Random) -> Array:
    """Three generations: each askew, blurred, grainy and black on white."""
    spacing = spacing_of(strokes := binarize(grey))
    blur = 0.06 * (spacing.size if spacing else 15)
    grey = np.uint8(255) * ~strokes
    for _ in range(3):
        turn = cv2.getRotationMatrix2D((0, 0), random.uniform(-0.7, 0.7), 1)
        grey = cv2.warpAffine(grey, turn, grey.shape[::-1], borderValue=255)
        grain = cv2.resize(random.normal(0, 18, (500, 500)).astype(np.float32), grey.shape[::-1])
        grey = np.uint8(255) * (cv2.GaussianBlur(grey, (0, 0), blur) + grain > 160)
    return grey


def _curled(grey: Array, random: Random) -> Array:
    """Photographed while the sheet does not lie flat."""
    height, width = grey.shape
    bends = random.normal(0, 0.006 * width, (3, 3, 2)).astype(np.float32)
    places = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    places += cv2.resize(bends, (width, height), interpolation=cv2.INTER_CUBIC)
    bent = cv2.remap(grey, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return _condition("photo")(bent, random)


def _part(grey: Array, random: Random) -> Array:
    """Half the width and half the height of the writing."""
    rows, columns = np.nonzero(binarize(grey))
    top, left = random.uniform(0, 0.5, 2)
    y = np.quantile(rows, [top, top + 0.5]).astype(int)
    x = np.quantile(columns, [left, left + 0.5]).astype(int)
    return grey[y[0] : y[1], x[0] : x[1]]


def _words(grey: Array, random: Random) -> Array:
    """Two fifths of one line: three or four words."""
    line = _condition("line")(grey, random)
    start = random.uniform(0, 0.6)
    left, right = np.quantile(np.nonzero(binarize(line))[1], [start, start + 0.4]).astype(int)
    return line[:, left:right]


def _both(first: Change, second: Change) -> Change:
    return lambda grey, random: second(np.ascontiguousarray(first(grey, random)), random)


CHANGES: dict[str, Change] = {
    "scaled, as JPEG": _resaved,
    "turned": _turned,
    "mirrored": lambda grey, random: grey[:, ::-1],
    "fax": _condition("fax"),
    "photo on a desk": _condition("desk"),
    "photo, curled": _curled,
    "third photocopy": _photocopied,
    "a quarter": _part,
    "a line": _condition("line"),
    "a line, photocopied": _both(_condition("line"), _photocopied),
    "a few words": _words,
    "a few words, photo": _both(_words, _condition("photo")),
}


def changed(page: Page, change: Change, seed: int) -> Page:
    grey = change(page.grey, np.random.default_rng(seed))
    return replace(page, grey=np.ascontiguousarray(grey), dpi=None)


def on_a_form(page: Page, lines: int, seed: int) -> Page:
    """A line of the page's writing under `lines` lines of print, which are the same every time."""
    random = np.random.default_rng(seed)
    written = _condition("line")(page.grey, random)
    spacing = spacing_of(binarize(page.grey))
    size = round(3.2 * (spacing.size if spacing else 15))
    form = Image.new("L", (3000, 2 * size * (lines + 1)), 255)
    for row, text in enumerate(textwrap.wrap(_FORM * 3, 55)[:lines]):
        ImageDraw.Draw(form).text((60, size * (1 + 2 * row)), text, 0, font_size=size)
    written = np.pad(written[:, :3000], ((0, 0), (0, max(0, 3000 - written.shape[1]))), "maximum")
    sheet = np.vstack([np.minimum(np.asarray(form), np.median(written)), written])
    return Page(_turned(sheet.astype(np.uint8), random, most=2))


def _fingerprint(page: Page) -> Array | None:
    try:
        return fingerprint(prepare(page))
    except UnsuitableError:
        return None


def _read(path: Path) -> Page:
    return read_page(read_file(path), path.name)


def main(every: int = 4) -> None:
    """Every `every`th page of each set is indexed, and every fifth of those is copied."""
    folder = DATA / "pages"
    # A writer's pages stay together: the repeats of one text, and the two halves of one sheet.
    paths = [
        path
        for name in ("csafe", "english", "arabic", "bangla", "malayalam")
        for writer in sorted({each.parent.name for each in _labelled(folder / name)})[::-every]
        for path in _labelled(folder / name)
        if path.parent.name == writer
    ]
    paths += sorted(set(folder.glob("csafe/w0203/*")) - set(paths))
    writings = [prepare(_read(path)) for path in paths]
    prints: list[Array] = []
    making = cpu_seconds(lambda: prints.extend(map(fingerprint, writings)))
    print(f"{len(paths)} pages, median fingerprint {np.median(list(map(len, prints))):.0f} bytes")
    print(f"{1e3 * making / len(paths):.1f} ms each")
    index, pairs = Fingerprints(prints), len(paths) * (len(paths) - 1) // 2
    found: list[list[int]] = []
    took = cpu_seconds(lambda: found.extend(map(index.holding, prints, range(len(prints)))))
    wrong = [(paths[at].name, paths[other].name) for at, each in enumerate(found) for other in each]
    print(f"{pairs} pairs of different pages, {1e3 * took / pairs:.2f} ms each, found: {wrong}")

    print("| copy | found | other pages named |\n|---|---|---|")
    copied = {at: _read(paths[at]) for at in range(0, len(paths), 5)}
    for name, change in CHANGES.items():
        copies = {at: _fingerprint(changed(page, change, at)) for at, page in copied.items()}
        named = {at: index.holding(each) for at, each in copies.items() if each is not None}
        right = sum(at in each for at, each in named.items())
        print(f"| {name} | {right} of {len(named)} | {sum(map(len, named.values())) - right} |")

    for lines in (1, 3, 8):
        made = (_fingerprint(on_a_form(copied[at], lines, at)) for at in list(copied)[:8])
        forms = [each for each in made if each is not None]
        alike = [same_writing(*pair) for pair in combinations(forms, 2)]
        print(f"one form with {lines} printed lines: {sum(alike)} of {len(alike)} pairs named")


def _labelled(folder: Path) -> list[Path]:
    patterns = ("w*/*.png", "known/*/*", "questioned/*/*")
    return sorted(path for pattern in patterns for path in folder.glob(pattern))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
