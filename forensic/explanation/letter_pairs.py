"""The most alike and least alike letter shapes of a questioned page and a writer's known pages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.explanation.cutting import page_box
from forensic.explanation.letter_shapes import letter_shapes
from forensic.page import Region, Writing
from recognition.arrays import Array
from recognition.distances import pairwise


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

    Where enough letters are read with confidence on both sides, only the same letters are paired.
    """
    asked, pages = letter_shapes(questioned), [letter_shapes(writing) for writing in known]
    places = [(page, letter) for page, each in enumerate(pages) for letter in each.characters]
    if not asked.characters or not places:
        return LetterChart((), (), 0)
    distances = pairwise(asked.vectors, np.concatenate([p.vectors for p in pages]), "euclidean")
    labels = np.array([label or "" for label in asked.labels])
    known_labels = np.array([label or "" for page in pages for label in page.labels])
    same = (labels[:, None] == known_labels) & (labels != "")[:, None]
    by_letter = len(set(labels[same.any(axis=1)])) >= count
    if by_letter:
        distances = np.where(same, distances, np.inf)
    partners, nearest = distances.argmin(axis=1), distances.min(axis=1)
    # Unread shapes are likely to be the same letter only if each is the other's closest.
    mutual = distances.argmin(axis=0)[partners] == np.arange(len(partners))
    paired = np.flatnonzero(np.isfinite(nearest) if by_letter else mutual)
    order = paired[np.argsort(nearest[paired], kind="stable")]
    closer, farther = order[: len(order) // 2], order[len(order) // 2 :][::-1]
    if by_letter:
        repeats = labels[:, None] == labels
    else:
        repeats = pairwise(asked.vectors, asked.vectors, "euclidean") < np.median(nearest[paired])
    most, least = _varied(closer, repeats, count), _varied(farther, repeats, count)

    def pair(index: int) -> LetterPair:
        page, letter = places[partners[index]]
        box = asked.characters[index].box
        return LetterPair(
            LetterShape(box, page_box(questioned, box)),
            LetterShape(letter.box, page_box(known[page], letter.box)),
            page,
            round(float(nearest[index]), 3),
            asked.labels[index] if by_letter else None,
        )

    shown = min(len(most), len(least))
    return LetterChart(tuple(map(pair, most[:shown])), tuple(map(pair, least[:shown])), len(order))


def _varied(order: Array, repeats: Array, count: int) -> list[int]:
    """The first `count` that do not repeat an earlier choice."""
    chosen: list[int] = []
    for index in order.tolist():
        if len(chosen) < count and not repeats[index, chosen].any():
            chosen.append(index)
    return chosen
