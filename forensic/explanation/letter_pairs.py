"""The most alike and least alike letter shapes of a questioned page and a writer's known pages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.explanation.cutting import page_box
from forensic.explanation.letter_shapes import letter_shapes
from forensic.instances.pairing import same_letters
from forensic.page import Region, Writing

_POOL = 4  # The most pairs to choose from, for each that is shown one way.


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
