"""The ways in which a word's pieces could make up symbols."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.curves import resample
from recognition.distances import squared_euclidean
from recognition.ink.reading.layout import Line, Piece, columns

_MOST_PIECES = 9
# In letter heights.
_WIDEST = 5.0
_WIDEST_BLANK = 0.6
_OFF_THE_LINE = 0.3
_TOUCHING = 0.08
# Log-scale costs: of parting ink that touches, and of joining across a blank a letter high.
_PARTING = 2.0
_JOINING = 8.0


@dataclass(frozen=True, eq=False)
class Group:
    """Pieces `start` to `stop` of a word in reading order, taken together as `whole`.

    `cost` is what the spacing holds against that; `is_low` says that it hangs under the line.
    """

    start: int
    stop: int
    whole: Piece
    cost: float
    is_low: bool


def possible_groups(word: Sequence[Piece], line: Line) -> list[Group]:
    """Every run of neighbouring pieces that is small and close enough to be one symbol."""
    pieces = _reading_order(word, line)
    outlines = [np.concatenate([resample(path, 40) for path in piece.paths]) for piece in pieces]
    groups = []
    for start in range(len(pieces)):
        before = outlines[max(0, start - 3) : start]
        for stop in range(start + 1, min(start + _MOST_PIECES, len(pieces)) + 1):
            members = pieces[start:stop]
            whole = Piece.of(
                [index for piece in members for index in piece.strokes],
                [path for piece in members for path in piece.paths],
            )
            width = whole.right - whole.left
            inked = sum(max(p.right for p in run) - run[0].left for run in columns(members, 0))
            blank = (width - inked) / line.height
            if len(members) > 1 and (width > _WIDEST * line.height or blank > _WIDEST_BLANK):
                continue
            cost = _JOINING * blank + _PARTING * _touch(before, outlines[start:stop], line.height)
            groups.append(Group(start, stop, whole, cost, _is_low(whole, line)))
    return groups


def _touch(first: Sequence[Array], second: Sequence[Array], height: float) -> float:
    """One for ink that meets, falling to nothing as it draws apart."""
    if not first:
        return 0.0
    origin = first[0][0]
    points = [(np.concatenate(side) - origin) / height for side in (first, second)]
    return float(np.exp(-squared_euclidean(*points).min() / _TOUCHING**2))


def _is_low(piece: Piece, line: Line) -> bool:
    return piece.top > line.middle + _OFF_THE_LINE * line.height


def _reading_order(word: Sequence[Piece], line: Line) -> list[Piece]:
    """Left to right, but what stands over or under a letter follows all of that letter."""
    high = [piece for piece in word if piece.bottom < line.middle - _OFF_THE_LINE * line.height]
    low = [piece for piece in word if _is_low(piece, line)]
    bodies = [piece for piece in word if piece not in high and piece not in low]
    keys = {piece: (piece.x, 0, piece.y) for piece in bodies}
    letters = columns(bodies, 0.02 * line.height)
    for tier, marks in enumerate((low, high), 1):
        for cluster in columns(marks, 0.05 * line.height):
            left, right = cluster[0].left, max(piece.right for piece in cluster)
            shared = [
                min(right, max(piece.right for piece in letter)) - max(left, letter[0].left)
                for letter in letters
            ]
            host = letters[int(np.argmax(shared))] if max(shared, default=-1) >= 0 else []
            reach = right + _OFF_THE_LINE * line.height
            x = max((piece.x for piece in host if piece.x <= reach), default=(left + right) / 2)
            keys |= {piece: (x, tier, abs(piece.y - line.middle)) for piece in cluster}
    return sorted(word, key=keys.__getitem__)
