"""The most alike and least alike letter shapes of a questioned page and a writer's known pages."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.explanation.pairing import same_letters
from forensic.page import Region, Writing, once_per_writing
from forensic.segmentation import Character, segment
from forensic.segmentation.cutting import page_box
from recognition.arrays import Array
from recognition.distances import unit_rows

_MOST_SHAPES = 400
_SIDE, _CELLS, _DIRECTIONS = 36, 6, 8
_PROPORTION_WEIGHT = 0.3
# Up to 3 in 100 Latin or Arabic shapes are read as Malayalam; on Malayalam pages, 10 to 70.
_MALAYALAM_SHARE = 0.08
_LEAST_READ = 6

_POOL = 4  # The most pairs to choose from, for each that is shown one way.


@dataclass(frozen=True, eq=False)
class Shapes:
    """A row of `vectors` and a label for each character. A label is None unless it is confident."""

    characters: tuple[Character, ...]
    vectors: Array
    labels: tuple[str | None, ...]


@once_per_writing
def letter_shapes(writing: Writing) -> Shapes:
    found = segment(writing)
    letters = [c for c in found.characters if _could_be_letter(c, found.body_height)]
    letters = letters[:: len(letters) // _MOST_SHAPES + 1]
    if not letters:
        return Shapes((), np.zeros((0, _CELLS**2 * _DIRECTIONS + 1)), ())
    return Shapes(tuple(letters), _describe(letters), _read(letters))


def _could_be_letter(character: Character, body: float) -> bool:
    """Not a dot or a plain stroke, which look alike in every hand, nor a long joined run."""
    _, _, width, height = character.box
    outline = len(character.contour) + sum(map(len, character.holes))
    sized = 0.7 * body <= height <= 2.8 * body and 0.55 * body <= width <= 3.6 * body
    return sized and outline > 3.2 * max(width, height)


def _describe(letters: list[Character]) -> Array:
    """Edge directions on a grid over the letter's box, and the box's proportions."""
    squares = np.stack(
        [
            cv2.GaussianBlur(np.pad(_square(letter.mask, _SIDE - 6), 3), (0, 0), 1.2)
            for letter in letters
        ]
    )
    down, across = np.gradient(squares, axis=(1, 2))
    angles = np.arange(_DIRECTIONS, dtype=np.float32) * 2 * np.pi / _DIRECTIONS
    facing = (
        np.cos(angles)[:, None, None, None] * across + np.sin(angles)[:, None, None, None] * down
    )
    edges = np.maximum(facing - 0.7 * np.hypot(across, down), 0)
    centres = (np.arange(_CELLS) + 0.5) * _SIDE / _CELLS
    pooling = np.exp(-(((np.arange(_SIDE) + 0.5 - centres[:, None]) / 3.5) ** 2) / 2)
    cells = (pooling @ edges @ pooling.T).swapaxes(0, 1).reshape(len(letters), -1)
    proportions = np.log([letter.box.width / letter.box.height for letter in letters])
    return np.column_stack([unit_rows(np.sqrt(cells)), _PROPORTION_WEIGHT * proportions])


def _square(mask: Array, side: int) -> Array:
    return cv2.resize(mask.astype(np.float32), (side, side), interpolation=cv2.INTER_AREA)


def _read(letters: list[Character]) -> tuple[str | None, ...]:
    from recognition.letters import confident_labels

    labels = confident_labels([letter.mask for letter in letters])
    read = sum(label is not None for label in labels)
    is_malayalam = read >= max(_LEAST_READ, _MALAYALAM_SHARE * len(labels))
    return tuple(labels) if is_malayalam else (None,) * len(labels)


@dataclass(frozen=True)
class LetterShape:
    """`box` is in pixels of the `Writing`, `on_page` in pixels of the page as read."""

    box: Region
    on_page: Region


@dataclass(frozen=True)
class LetterPair:
    """A questioned shape and the closest to it on the known pages, which `known_page` indexes.

    `label` is the Malayalam letter that both were read as. Without one they may be different
    letters. `distance` is 0 for identical shapes.
    """

    questioned: LetterShape
    known: LetterShape
    known_page: int
    distance: float
    label: str | None = None


@dataclass(frozen=True)
class LetterChart:
    """`compared` is how many pairs these were chosen from."""

    most_alike: tuple[LetterPair, ...]
    least_alike: tuple[LetterPair, ...]
    compared: int


def letter_chart(questioned: Writing, known: Sequence[Writing], count: int = 8) -> LetterChart:
    """Up to `count` pairs each way, and as many one way as the other, so that neither is favoured.

    Pairs are first chosen for being the same letter, and only then ordered by how alike they are.
    """
    pairs = _read_alike(questioned, known)
    if len({pair.label for pair in pairs}) < count:
        pairs = [
            LetterPair(
                _shape(questioned, each.questioned),
                _shape(known[each.known_page], each.known),
                each.known_page,
                each.distance,
            )
            for each in same_letters(questioned, known, 2 * count, _POOL * count)
        ]
    pairs.sort(key=lambda pair: pair.distance)
    half = len(pairs) // 2
    most, least = _varied(pairs[:half]), _varied(pairs[half:][::-1])
    shown = min(len(most), len(least), count)
    return LetterChart(tuple(most[:shown]), tuple(least[:shown]), len(pairs))


def _read_alike(questioned: Writing, known: Sequence[Writing]) -> list[LetterPair]:
    """Each Malayalam letter that is read with confidence, with the closest one read the same."""
    asked = letter_shapes(questioned)
    pages = [letter_shapes(writing) for writing in known] if any(asked.labels) else []
    pairs = []
    for letter, vector, label in zip(asked.characters, asked.vectors, asked.labels, strict=True):
        same = [
            (float(np.linalg.norm(page.vectors[at] - vector)), number, page.characters[at].box)
            for number, page in enumerate(pages)
            for at, other in enumerate(page.labels)
            if label and other == label
        ]
        if same:
            distance, number, box = min(same)
            shapes = _shape(questioned, letter.box), _shape(known[number], box)
            pairs.append(LetterPair(*shapes, number, round(distance, 3), label))
    return pairs


def _shape(writing: Writing, box: Region) -> LetterShape:
    return LetterShape(box, page_box(writing, box))


def _varied(pairs: Sequence[LetterPair]) -> list[LetterPair]:
    """Only the first pair of each letter that was read."""
    labels = [pair.label for pair in pairs]
    return [
        pair for at, pair in enumerate(pairs) if not pair.label or pair.label not in labels[:at]
    ]
