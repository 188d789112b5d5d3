"""Searching a page for keywords, and scoring the search against what the page says."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from recognition.ink.preprocessing import pen_paths
from recognition.ink.reading.layout import split_words
from recognition.ink.sample import Ink
from recognition.ink.spotting.keywords import Keywords
from recognition.scripts.spelling import lookup_spelling

_PUNCTUATION = ".,;:!?\"'()[]‘’“”।॥።፣"


@dataclass(frozen=True)
class Hit:
    keyword: str
    distance: float
    limit: float
    word: int
    """Its place in reading order, from 1."""
    box: tuple[float, float, float, float]
    """x, y, width and height, in the page's units."""


@dataclass(frozen=True)
class SearchedPage:
    words: int
    hits: tuple[Hit, ...]
    transcript: str | None


@dataclass(frozen=True)
class SearchScore:
    """Precision is None when nothing was found, recall when there was nothing to find."""

    precision: float | None
    recall: float | None

    @property
    def f1(self) -> float:
        precision, recall = self.precision or 0.0, self.recall or 0.0
        return 2 * precision * recall / (precision + recall or 1.0)


def search_page(page: Ink, keywords: Keywords) -> SearchedPage:
    strokes = pen_paths(page)
    words = split_words(Ink(tuple(strokes)))
    hits = []
    for number, members in enumerate(words, 1):
        word = Ink(tuple(strokes[index] for index in sorted(members)))
        if match := keywords.match(word):
            points = np.concatenate(word.strokes)
            x, y, width, height = np.append(points.min(axis=0), np.ptp(points, axis=0)).tolist()
            hits.append(Hit(*match, number, (x, y, width, height)))
    return SearchedPage(len(words), tuple(hits), page.label)


def score_search(pages: Sequence[SearchedPage], labels: Sequence[str]) -> SearchScore | None:
    """Means over keywords, on the pages that have a transcript; None if no page has.

    A hit is right if the transcript has the keyword at its place. Where the page was split into
    another number of words, the place may be off by as much as the numbers differ.
    """
    known = [page for page in pages if page.transcript]
    found: Counter[str] = Counter()
    written: Counter[str] = Counter()
    right: Counter[str] = Counter()
    for page in known:
        unclaimed = dict(enumerate(map(_key, str(page.transcript).split()), 1))
        written.update(unclaimed.values())
        slack = abs(page.words - len(unclaimed))
        for hit in page.hits:
            keyword = _key(hit.keyword)
            found[keyword] += 1
            near = range(hit.word - slack, hit.word + slack + 1)
            if place := next((n for n in near if unclaimed.get(n) == keyword), None):
                right[keyword] += 1
                del unclaimed[place]
    precision, recall = (
        [right[label] / total[label] for label in map(_key, labels) if total[label]]
        for total in (found, written)
    )
    score = SearchScore(fmean(precision) if precision else None, fmean(recall) if recall else None)
    return score if known else None


def _key(word: str) -> str:
    return lookup_spelling(unicodedata.normalize("NFC", word.strip(_PUNCTUATION) or word))
