"""Segmenting a sheet into letters, by grouping connected components, in reading order."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from recognition.arrays import Array
from recognition.candidates import Candidate, Recognition
from recognition.letters.model import LetterModel
from recognition.support.errors import UnsuitableError

MAX_MARKS = 5000
# Letters whose two parts are each a symbol too.
TWO_PART_VOWELS = {("ഇ", "ൗ"): "ഈ", ("ഉ", "ൗ"): "ഊ", ("െ", "എ"): "ഐ", ("ഒ", "ാ"): "ഓ", ("ഒ", "ൗ"): "ഔ"}


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True, eq=False)
class Piece:
    """Marks that belong together: their box, and their own ink within it."""

    box: Box
    ink: Array

    def joined(self, other: "Piece") -> "Piece":
        corners = _corners([self, other])
        (x, y), (right, bottom) = corners[:, :2].min(axis=0), corners[:, 2:].max(axis=0)
        ink = np.zeros((bottom - y, right - x), bool)
        for piece, (x0, y0, x1, y1) in zip((self, other), corners - (x, y, x, y), strict=True):
            ink[y0:y1, x0:x1] |= piece.ink
        return Piece(Box(int(x), int(y), *ink.shape[::-1]), ink)


def find_pieces(ink: Array) -> list[Piece]:
    """Marks that overlap or nearly touch, without specks and the edges of the sheet."""
    marks = np.ascontiguousarray(ink).view(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(marks)
    if count == 1:
        return []
    x, y, width, height, area = stats[1:].T
    longest = np.maximum(width, height)
    at_edge = (x == 0) | (y == 0) | (x + width == ink.shape[1]) | (y + height == ink.shape[0])
    # By area, so that specks do not count; capped, so that one blot does not decide.
    weights = np.minimum(area, np.sort(area)[-min(4, len(area))] * 4) * np.where(at_edge, 0.1, 1)
    size = float(
        np.quantile(np.maximum(height, width / 3), 0.5, weights=weights, method="inverted_cdf")
    )
    sliver = at_edge & (np.minimum(width, height) < 0.4 * size) & (count > 6)
    kept = np.flatnonzero((longest >= 0.08 * size) & (longest <= 7 * size) & ~sliver)
    if len(kept) > MAX_MARKS:
        raise UnsuitableError(f"over {MAX_MARKS:,} separate marks. Crop it to the letters.")
    pieces = []
    for number in kept + 1:
        box = Box(*stats[number, :4].tolist())
        own = labels[box.y : box.y + box.height, box.x : box.x + box.width] == number
        pieces.append(Piece(box, own))
    return [piece for piece in _gathered(pieces, size) if max(piece.ink.shape) >= 0.3 * size]


def could_be_one_letter(pieces: list[Piece]) -> bool:
    """Whether the pieces are few, and lie no further apart than the parts of a letter do."""
    if not 1 < len(pieces) <= 5:
        return len(pieces) == 1
    corners = _corners(pieces)
    width, height = corners[:, 2:].max(axis=0) - corners[:, :2].min(axis=0)
    across, down = _gaps(corners[:, None], corners)
    apart = np.maximum(across, down) + np.diag(np.full(len(pieces), np.inf))
    largest = (corners[:, 2:] - corners[:, :2]).max()
    close = apart.min(axis=1).max() < 0.45 * height
    return bool(close and width < 5 * height and largest > 0.3 * max(width, height))


def read_sheet(pieces: list[Piece], model: LetterModel, top: int) -> list[tuple[Box, Recognition]]:
    """Each letter with its box. Close neighbours that read well as one, like ഈ, are one."""
    size = float(np.median([piece.box.height for piece in pieces]))
    rows = _rows(pieces, size)
    gaps = [b.box.x - a.box.x - a.box.width for row in rows for a, b in pairwise(row)]
    # On a crowded sheet, a gap of half a letter is an ordinary one between letters.
    reach = np.clip(0.6 * np.median(gaps), 0.2 * size, 0.6 * size) if len(gaps) > 3 else 0.6 * size
    letters: list[tuple[Box, Recognition]] = []
    for row in rows:
        read = list(zip(row, model.recognize([piece.ink for piece in row], top), strict=True))
        (piece, answer), *rest = read
        for following, own in rest:
            if max(_gaps(*_corners([piece, following]))) < reach:
                whole = piece.joined(following)
                (together,) = model.recognize([whole.ink], top)
                vowel = TWO_PART_VOWELS.get((answer.label or "", own.label or ""))
                if vowel and vowel in model.labels and together.label != vowel:
                    piece = whole
                    answer = Recognition((Candidate(vowel, belief(answer) * belief(own)),))
                    continue
                if vowel in model.labels or belief(together) > min(
                    0.6, belief(answer), belief(own)
                ):
                    piece, answer = whole, together
                    continue
            letters.append((piece.box, answer))
            piece, answer = following, own
        letters.append((piece.box, answer))
    return letters


def belief(answer: Recognition) -> float:
    return answer.candidates[0].confidence if answer.candidates else 0.0


def _corners(pieces: list[Piece]) -> Array:
    boxes = np.array([piece.box for piece in pieces])
    return np.hstack([boxes[:, :2], boxes[:, :2] + boxes[:, 2:]])


def _gaps(first: Array, second: Array) -> tuple[Array, Array]:
    """Across and down between boxes; negative where they overlap."""
    gaps = np.maximum(first[..., :2], second[..., :2]) - np.minimum(first[..., 2:], second[..., 2:])
    return gaps[..., 0], gaps[..., 1]


def _gathered(pieces: list[Piece], size: float) -> list[Piece]:
    """From the largest down, each piece takes in those inside it, and the small ones beside it."""
    gathered: list[Piece] = []
    corners = np.zeros((len(pieces), 4))
    for piece in sorted(pieces, key=lambda piece: -piece.ink.size):
        others, (width, height) = corners[: len(gathered)], piece.box[2:]
        across, down = _gaps(others, _corners([piece]))
        stacked = (across < -0.4 * width) & (down < (0.3 if height < 0.7 * size else 0.05) * size)
        scrap = (max(width, height) < 0.4 * size) & (np.maximum(across, down) < 0.15 * size)
        homes = np.flatnonzero(stacked | scrap)
        if len(homes):
            home = int(homes[np.maximum(across, down)[homes].argmin()])
            gathered[home] = gathered[home].joined(piece)
        else:
            home = len(gathered)
            gathered.append(piece)
        corners[home] = _corners([gathered[home]])
    return gathered


def _rows(pieces: list[Piece], size: float) -> list[list[Piece]]:
    """Top to bottom and left to right. Each row is followed on its own, since photos tilt them."""
    corners = _corners(pieces)
    centres = (corners[:, :2] + corners[:, 2:]) / 2
    slopes = []
    for centre in centres:
        steps = centres - centre
        steps = steps[np.abs(steps[:, 1]) < 0.4 * steps[:, 0]]
        if len(steps):
            across, down = steps[np.hypot(steps[:, 0], 3 * steps[:, 1]).argmin()]
            slopes.append(down / across)
    levels = centres[:, 1] - centres[:, 0] * (np.median(slopes) if len(slopes) > 3 else 0)
    rows: list[list[int]] = []
    for index in np.argsort(centres[:, 0], kind="stable").tolist():
        misses = [abs(levels[index] - levels[row[-2:]].mean()) for row in rows]
        if misses and min(misses) < 1.1 * size:
            rows[int(np.argmin(misses))].append(index)
        else:
            rows.append([index])
    rows.sort(key=lambda row: levels[row].mean())
    return [[pieces[index] for index in row] for row in rows]
