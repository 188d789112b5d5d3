"""Where a page's letters are, whether it shows one letter or a sheet of them."""

from functools import reduce

import cv2
import numpy as np

from forensic.cleaning.binarize import binarize
from forensic.cleaning.ruling import remove_rules
from recognition.arrays import Array
from recognition.candidates import Recognition
from recognition.letters import LetterModel
from recognition.letters.model import BLANK
from recognition.letters.pictures import cropped, ink_mask, without_specks
from recognition.letters.sheets import (
    Box,
    Piece,
    belief,
    could_be_one_letter,
    find_pieces,
    read_sheet,
)
from recognition.support.errors import UnsuitableError

# A picture no longer than this is too small to be a sheet.
_SMALL = 96


def letters_on(grey: Array, model: LetterModel, top: int) -> list[tuple[Box, Recognition]]:
    """Every letter with its box, in reading order."""
    close_up = _close_up(grey)
    pieces = [] if close_up else _pieces(grey)
    if pieces and not could_be_one_letter(pieces):
        return read_sheet(pieces, model, top)
    letter = close_up or _looked_at_closely(grey, pieces)
    (answer,) = model.recognize([letter.ink], top)
    if answer.rejection and max(grey.shape) > _SMALL and len(pieces := _pieces(grey)) > 1:
        parts = read_sheet(pieces, model, top)
        if all(belief(part) > 0.5 and part.candidates[0].label[0].isalpha() for _, part in parts):
            return parts
    return [(letter.box, answer)]


def only_letter(grey: Array) -> Piece:
    """All the picture's ink, taken as one letter."""
    return _close_up(grey) or _looked_at_closely(grey, _pieces(grey))


def _close_up(grey: Array) -> Piece | None:
    """The letter, if the picture is filled by one."""
    ink = ink_mask(grey)
    if not ink.any():
        return None
    if max(grey.shape) > _SMALL:
        pieces = find_pieces(ink)
        if not could_be_one_letter(pieces):
            return None
        extent = reduce(Piece.joined, pieces).ink.shape
        # What runs from edge to edge of a large picture may be its ruling or the sheet's shadow.
        if not 0.3 < max(extent) / max(ink.shape) < (0.97 if max(grey.shape) > 600 else 2):
            return None
    return _placed(ink, Box(0, 0, *grey.shape[::-1]))


def _pieces(grey: Array) -> list[Piece]:
    ink = binarize(grey)
    pieces = find_pieces(ink)
    unruled, rules = remove_rules(ink.view(np.uint8) * np.uint8(255), 64)
    # One or two straight lines are more likely strokes of a large letter than a ruling.
    return find_pieces(unruled > 127) if rules > 2 else pieces


def _looked_at_closely(grey: Array, pieces: list[Piece]) -> Piece:
    """Thresholded again on its own, as the letters that a model learns from are."""
    if not pieces:
        raise UnsuitableError(BLANK)
    rough = reduce(Piece.joined, pieces)
    x, y, width, height = rough.box
    margin = max(width, height) // 5
    left, top = max(0, x - margin), max(0, y - margin)
    around = grey[top : y + height + margin, left : x + width + margin]
    ink = ink_mask(around)
    if not ink.any():
        return rough
    fine = _placed(ink, Box(left, top, *around.shape[::-1]))
    # A larger box has taken in ruling or a shadow that the page's own threshold left out.
    return fine if fine.box.width < width + margin and fine.box.height < height + margin else rough


def _placed(ink: Array, within: Box) -> Piece:
    """The mask's ink and its box on the page, the mask being of `within` at any scale."""
    ink = without_specks(ink)
    scale = np.tile(np.array(within[2:]) / ink.shape[::-1], 2)
    x, y, width, height = cv2.boundingRect(np.ascontiguousarray(ink).view(np.uint8)) * scale
    box = Box(within.x + int(x), within.y + int(y), max(1, round(width)), max(1, round(height)))
    return Piece(box, cropped(ink))
