"""Telling one signature from several, and cutting a sheet of specimens into them."""

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from forensic.signatures.alignment import Lines
from forensic.signatures.describing import describe_strokes
from forensic.signatures.pieces import Marks, Piece, in_rows
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError

# Gaps (across, down) that are bridged, in heights of the writing.
_GAPS = ((0.3, 0.1), (0.6, 0.1), (1.0, 0.15), (1.5, 0.25), (2.2, 0.25), (3.2, 0.5))
_ROW, _FAR = (12.0, 0.1), (5.0, 2.0)
_MOST_IN_ROW = 5
# Unlikeness: about 0.25 between one signer's signatures, and 0.6 between two different words.
_SURELY_ALIKE = 0.36
_ALIKE = {2: _SURELY_ALIKE, 3: 0.42, 4: 0.52}  # By the number of pieces.
# Unlikeness over that with the halves exchanged: about 0.4 for signatures, and 1 for running text.
_IN_ORDER = 0.7
_LEAST_LENGTH = 8
_MOST_COMPARED = 12
_MOST_MARKS, _TALLEST = 40, 5  # A signature has up to about 15 marks, and is 3 of them high.


def specimens_on(marks: Marks) -> list[Piece]:
    """The signatures of a sheet in reading order, or none unless it repeats one signature.

    Of the ways to group the marks, the finest is taken whose pieces resemble one another: a finer
    one has first names and surnames, which do not.
    """
    ways = {frozenset(p.box for p in pieces): pieces for pieces in _groupings(marks)}
    for pieces in sorted(ways.values(), key=len, reverse=True):
        rows = in_rows(pieces)
        if not _crowded(rows) and _alike(rows):
            return [piece for row in rows for piece in row]
    return []


def looks_like_sheet(marks: Marks) -> bool:
    """Whether several rows hold pieces of one size, as few signatures do."""
    return any(len(pieces) > 3 and len(in_rows(pieces)) > 1 for pieces in _groupings(marks))


def is_running_text(piece: Piece) -> bool:
    """Whether it has many letters on several lines, as no signature has."""
    mask = piece.mask()
    usual = Marks(mask).height
    heights = cv2.connectedComponentsWithStats(mask.view(np.uint8))[2][1:, cv2.CC_STAT_HEIGHT]
    return bool(np.sum(heights >= usual / 2) > _MOST_MARKS and len(mask) > _TALLEST * usual)


def far_apart(marks: Marks) -> list[Piece]:
    """The larger pieces that lie too far apart to be parts of one signature."""
    return [piece for row in in_rows(marks.grouped(*_FAR)) for piece in row]


def _groupings(marks: Marks) -> Iterator[list[Piece]]:
    ways = [marks.grouped(*gaps) for gaps in _GAPS]
    # The gap between two signatures may be narrower than that between the words of each.
    if len(rows := marks.grouped(*_ROW)) > 1:
        fullest = max(row.mass for row in rows)
        ways += [
            [piece for row in rows for piece in row.cut(round(count * row.mass / fullest))]
            for count in range(1, _MOST_IN_ROW + 1)
        ]
    return (pieces for pieces in ways if _uniform(pieces, marks))


def _uniform(pieces: list[Piece], marks: Marks) -> bool:
    """Whether the pieces are about one size, and hold most of what is written."""
    if len(pieces) < 2 or sum(piece.mass for piece in pieces) < 0.7 * marks.mass:
        return False
    sizes = np.log([(piece.box.width, piece.mass) for piece in pieces])
    off = np.abs(sizes - np.median(sizes, axis=0))
    return bool((off < ((0.4, 0.6) if len(pieces) > 2 else 0.17)).all())


def _crowded(rows: list[list[Piece]]) -> bool:
    """Whether a few pieces follow one another as closely as the words of one name do."""
    if len(rows) > 1 or len(rows[0]) > 4:
        return False
    boxes = [piece.box for piece in rows[0]]
    gaps = [after.x - before.x - before.width for before, after in pairwise(boxes)]
    return min(gaps) < 2 * min(box.height for box in boxes)


def _alike(rows: list[list[Piece]]) -> bool:
    pieces = [piece for row in rows for piece in row][:_MOST_COMPARED]
    try:
        outlines = [describe_strokes(piece.mask())[1] for piece in pieces]
    except UnsuitableError:
        return False
    if np.median([each.length for each in outlines]) < _LEAST_LENGTH and len(pieces) < 5:
        return False  # These may be the letters of one signature.
    lines = [Lines(each.points, each.tangents) for each in outlines]
    apart = np.array([[one.unlikeness(other) for other in lines] for one in lines])
    usual = np.quantile(apart, 0.7, axis=1, method="higher")
    if usual.min() > _ALIKE.get(len(pieces), _ALIKE[4]):
        return False
    if not _in_one_order(lines, apart, int(usual.argmin())):
        return False
    # A first name is less like the surname beside it than like the first names in other rows.
    row_of = np.repeat(np.arange(len(rows)), [len(row) for row in rows])[: len(pieces)]
    beside, elsewhere = np.diag(apart, 1)[np.diff(row_of) == 0], apart[row_of[:, None] != row_of]
    if not len(beside) or not len(elsewhere):
        return True
    return bool(np.median(beside) < max(_SURELY_ALIKE, 1.3 * np.quantile(elsewhere, 0.3)))


def _in_one_order(lines: list[Lines], apart: Array, typical: int) -> bool:
    """Any two stretches of one hand are alike. Only repeats are less so with halves exchanged."""
    points = lines[typical].points
    across, width = points.real - points.real.min(), np.ptp(points.real)
    moved = (across + width / 2) % width + 1j * points.imag
    exchanged = Lines(moved - moved.mean(), lines[typical].tangents)
    ratios = apart[typical] / [exchanged.unlikeness(other) for other in lines]
    return bool(np.median(np.delete(ratios, typical)) < _IN_ORDER)
