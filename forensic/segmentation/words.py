"""Words by run-length smoothing (RLSA) and recursive XY cuts."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from forensic.page import Region
from forensic.segmentation.parts import Character, Line, Word
from recognition.arrays import Array

_SHEARS = np.array([0, 0.2, -0.2, 0.4, -0.4, 0.6, 0.8, 1.0])


def smear(mask: Array, gap: int) -> Array:
    """RLSA along the rows: paper between inks is filled where its run is at most `gap` long."""
    columns = np.arange(mask.shape[1], dtype=np.int32)
    far = mask.shape[1] + gap + 2
    before = np.maximum.accumulate(np.where(mask, columns, -far), axis=1)
    after = np.minimum.accumulate(np.where(mask, columns, 2 * far)[:, ::-1], axis=1)[:, ::-1]
    return after - before <= gap + 1


def xy_cuts(mask: Array, across: int, down: int, x: int = 0, y: int = 0) -> list[Region]:
    """The blocks left by cutting, in turn, at blank columns and rows wider than these gaps."""
    columns, rows = _runs(mask.max(axis=0), across), _runs(mask.max(axis=1), down)
    if len(columns) > 1:
        parts = [(mask[:, start:end], x + start, y) for start, end in columns]
    elif len(rows) > 1:
        parts = [(mask[start:end], x, y + start) for start, end in rows]
    else:
        return [Region(x + a, y + c, b - a, d - c) for a, b in columns for c, d in rows]
    return [box for part, left, top in parts for box in xy_cuts(part, across, down, left, top)]


def find_words(lines: Sequence[tuple[list[Character], Array]], body: float) -> tuple[Line, ...]:
    """Each line is straightened and deslanted, and only its x-height band is cut.

    Signs and tails reach over the gaps between words; they join the word nearest to them.
    """
    straight = [[_straightened(each, centre) for each in members] for members, centre in lines]
    bands = [np.concatenate(line) for line in straight]
    bands = [
        band[np.abs(band[:, 1]) <= max(0.6 * body, np.abs(band[:, 1]).min())] for band in bands
    ]
    shear = max(_SHEARS, key=lambda shear: sum(_paper(band, shear) for band in bands))
    strips = [_strip(band, shear) for band in bands]
    gap = _word_gap([strip for strip, _ in strips], body)
    found = []
    for (members, centre), shapes, (strip, left) in zip(lines, straight, strips, strict=True):
        blocks = xy_cuts(smear(strip, gap), gap, len(strip))
        # A stop or a comma is no word.
        blocks = [block for block in blocks if max(block.width, block.height) > 0.4 * body]
        cuts = [left + (a.x + a.width + b.x) / 2 for a, b in pairwise(blocks)]
        places = np.array([(shape @ (1, shear)).mean() for shape in shapes])
        words: dict[int, list[Character]] = {}
        for index in np.argsort(places, kind="stable"):
            words.setdefault(int(np.searchsorted(cuts, places[index])), []).append(members[index])
        found.append(Line(tuple(Word(tuple(word)) for word in words.values()), centre))
    return tuple(found)


def _straightened(character: Character, centre: Array) -> Array:
    x, y = character.contour.T
    return np.column_stack([x, y - np.interp(x, *centre.T)])


def _strip(band: Array, shear: float) -> tuple[Array, int]:
    x, y = np.rint(band @ (1, shear)).astype(int), np.rint(band[:, 1]).astype(int)
    strip = np.zeros((np.ptp(y) + 1, np.ptp(x) + 1), bool)
    strip[y - y.min(), x - x.min()] = True
    return strip, int(x.min())


def _paper(band: Array, shear: float) -> int:
    x = np.rint(band @ (1, shear)).astype(int)
    return int(np.count_nonzero(np.bincount(x - x.min()) == 0))


def _word_gap(strips: Sequence[Array], body: float) -> int:
    """Otsu's threshold between the page's narrow gaps and its wide ones, kept within reason."""
    runs = [np.array(_runs(strip.max(axis=0), 1)) for strip in strips]
    gaps = np.sort(np.concatenate([run[1:, 0] - run[:-1, 1] for run in runs])).clip(max=2.5 * body)
    if len(gaps) < 4:
        return round(0.8 * body)
    roots = np.sqrt(gaps)
    narrow = np.arange(1, len(gaps))
    split = np.argmax(np.cumsum(roots - roots.mean())[:-1] ** 2 / (narrow * narrow[::-1]))
    return round(np.clip(gaps[split : split + 2].mean(), 0.5 * body, 1.5 * body))


def _runs(filled: Array, gap: int) -> list[tuple[int, int]]:
    """Start and end of each stretch in which no blank is longer than `gap`."""
    places = np.flatnonzero(filled)
    if not len(places):
        return []
    breaks = np.flatnonzero(np.diff(places) > gap + 1)
    starts, ends = places[np.r_[0, breaks + 1]], places[np.r_[breaks, -1]] + 1
    return list(zip(starts.tolist(), ends.tolist(), strict=True))
