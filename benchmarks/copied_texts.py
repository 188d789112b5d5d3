"""Labels for the words and letters of pages/csafe, whose writers all copied the same two texts.

The text is aligned with the page's words by their widths, so some labels are wrong or missing.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from forensic.page import Region, Writing
from forensic.segmentation import Word, segment
from forensic.segmentation.characters import enclosing

_TEXTS = {
    "LND": "Our London business is good but Vienna and Berlin are quiet Mr D Lloyd has gone to "
    "Switzerland and I hope for good news He will be there for a week at 1496 Zermott Street and "
    "then goes to Turin and Rome and will join Colonel Parry and arrive at Athens Greece November "
    "27 or December 2 Letters there should be addressed King James Blvd 3580 We expect Charles E "
    "Fuller Tuesday Dr L McQuaid and Robert Unger Esq left on the Y X Express tonight",
    "WOZ": "Within a short time she was walking briskly toward the Emerald City her silver shoes "
    "tinkling merrily on the hard yellow roadbed The sun shone bright and the birds sang sweet and "
    "Dorothy did not feel nearly as bad as you might think a little girl would who had been "
    "suddenly whisked away from her own country and set down in the midst of a strange land",
}
_STEPS = {(1, 1): 0.0, (2, 1): 0.7, (1, 2): 0.7, (3, 1): 1.5, (1, 3): 1.5, (1, 0): 2.0, (0, 1): 3.0}


@dataclass(frozen=True)
class Labelled:
    """A letter that is `joined` to others has only the place that its word's length gives it."""

    text: str
    box: Region
    joined: bool = False

    @property
    def middle(self) -> tuple[float, float]:
        return self.box.x + self.box.width / 2, self.box.y + self.box.height / 2


def labels(path: Path, writing: Writing) -> tuple[list[Labelled], list[Labelled]]:
    """The words and the letters, in pixels of the writing."""
    found = segment(writing)
    text = _TEXTS[path.name.split("_p")[1][:3]].split()
    words: list[Labelled] = []
    letters: list[Labelled] = []
    for written, spelt in _aligned(found.words, text):
        pieces = [c.box for word in written for c in word.characters]
        pieces = [box for box in pieces if box.height > 0.5 * found.body_height] or pieces
        whole, spelling = enclosing(pieces), " ".join(spelt)
        if len(spelt) == 1:
            words.append(Labelled(spelling.lower(), whole))
        if len(pieces) == len(spelling):
            letters += map(Labelled, spelling, pieces)
            continue
        edges = np.cumsum([0, *map(_width, spelling)]) / _width(spelling) * whole.width + whole.x
        for letter, left, right in zip(spelling, edges, edges[1:], strict=False):
            box = Region(round(left), whole.y, round(right - left), whole.height)
            letters.append(Labelled(letter, box, joined=True))
    return words, letters


def label_at(labelled: list[Labelled], box: Region) -> str:
    """The text nearest to the middle of the box."""
    middles = np.array([each.middle for each in labelled])
    away = np.abs(middles - Labelled("", box).middle) @ (1, 0.4)
    return labelled[int(away.argmin())].text


def _width(text: str) -> float:
    widths = (
        dict.fromkeys("ijlI1", 0.55) | dict.fromkeys("mwMW", 1.45) | dict.fromkeys("frst", 0.85)
    )
    return sum(widths.get(each, 1.3 if each.isupper() else 1.0) for each in text)


def _aligned(words: tuple[Word, ...], text: list[str]) -> list[tuple[tuple[Word, ...], list[str]]]:
    """Dynamic programming over words that are written apart, run together, added or left out."""
    boxes = [word.box for word in words]
    unit = sum(box.width for box in boxes) / _width("".join(text))
    best: dict[tuple[int, int], tuple[float, tuple[int, int]]] = {(0, 0): (0.0, (0, 0))}
    for i, j in np.ndindex(len(words) + 1, len(text) + 1):
        for (di, dj), cost in _STEPS.items():
            if (before := (i - di, j - dj)) not in best:
                continue
            if di and dj:
                wide = (
                    max(box.x + box.width for box in boxes[i - di : i]) - boxes[i - di].x
                ) / unit
                wanted = _width(" ".join(text[j - dj : j]))
                cost += (wide - wanted) ** 2 / (0.4 * wanted + 0.3)
            best[i, j] = min(best.get((i, j), (np.inf, before)), (best[before][0] + cost, before))
    pairs, (i, j) = [], (len(words), len(text))
    while i or j:
        before = best[i, j][1]
        if before[0] < i and before[1] < j:
            pairs.append((words[before[0] : i], text[before[1] : j]))
        i, j = before
    return pairs[::-1]
