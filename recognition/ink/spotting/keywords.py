"""Query-by-example keywords, each with its own threshold on the DTW distance."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from recognition.arrays import Array
from recognition.ink.recognisers import require_labelled
from recognition.ink.sample import Ink
from recognition.ink.spotting.words import word_distances, word_features
from recognition.support.errors import UnsuitableError

# How far apart two writings of one word are taken to be when no keyword has two examples.
USUAL_DISTANCE = 0.12
# The next writing of a word can lie further off than any of a few examples did.
_HEADROOM = 1.25
# A word with one letter in five changed lies about this far along the way to another word.
_TOWARDS_RIVAL = 0.2
_LEAST_LIMIT = 0.02


class Match(NamedTuple):
    keyword: str
    distance: float
    limit: float


@dataclass(frozen=True, eq=False)
class Keywords:
    labels: tuple[str, ...]
    limits: Array
    examples: Sequence[Array]
    owners: Array

    @classmethod
    def enrol(cls, examples: Sequence[Ink], limit: float | None = None) -> Self:
        """Each example is one word. Without `limit`, each keyword's is fitted on the examples."""
        if not examples:
            raise UnsuitableError("There is no keyword to look for. Give a labelled example.")
        require_labelled(examples)
        labels, owners = np.unique([str(e.label) for e in examples], return_inverse=True)
        features = [word_features(example) for example in examples]
        limits = _fit_limits(features, owners) if limit is None else np.full(len(labels), limit)
        return cls(tuple(labels.tolist()), limits, features, owners)

    def match(self, word: Ink) -> Match | None:
        """The nearest of the keywords whose limit the word lies within."""
        distances = _nearest(word_distances([word_features(word)], self.examples), self.owners)[0]
        best = int(np.where(distances <= self.limits, distances, np.inf).argmin())
        if distances[best] > self.limits[best]:
            return None
        return Match(self.labels[best], float(distances[best]), float(self.limits[best]))


def best_limit(same: Array, different: Array, usual: float) -> float:
    """The limit with the best F1 on these distances, with room for writings not yet seen."""
    same = np.sort(same)
    hits = np.arange(1, len(same) + 1)
    scores = hits / (hits + (different <= same[:, None]).sum(axis=1) + len(same))
    furthest = same[scores.argmax()] if len(same) else 0.0
    limit = max(_LEAST_LIMIT, _HEADROOM * max(furthest, usual))
    rival = different[different > furthest].min(initial=np.inf)
    if len(same) and np.isfinite(rival):
        limit = max(limit, furthest + _TOWARDS_RIVAL * (rival - furthest))
    return float(min(limit, furthest + 0.75 * (rival - furthest)))


def _fit_limits(features: Sequence[Array], owners: Array) -> Array:
    distances = np.full((len(features), len(features)), np.inf)
    for row in range(1, len(features)):
        distances[row, :row] = word_distances([features[row]], features[:row])[0]
    # Each example stands in for a new word, and is matched with all but itself.
    nearest = _nearest(np.minimum(distances, distances.T), owners)
    own = nearest[np.arange(len(owners)), owners]
    paired = np.isfinite(own)
    usual = float(np.median(own[paired])) if paired.any() else USUAL_DISTANCE
    return np.array(
        [
            best_limit(own[paired & (owners == keyword)], column[owners != keyword], usual)
            for keyword, column in enumerate(nearest.T)
        ]
    )


def _nearest(distances: Array, owners: Array) -> Array:
    return np.column_stack([distances[:, owners == n].min(axis=1) for n in range(owners.max() + 1)])
