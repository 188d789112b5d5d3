"""Redundancy elimination: dropping characters whose features nearly repeat an earlier one's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.features.measurements import CharacterMeasures
from recognition.arrays import Array
from recognition.distances import pairwise

MEASURED_WAYS = ("elliptic", "aspect-curvature")
DISTANCES = ("chi-square", "euclidean", "manhattan")
THRESHOLD = 0.05
# The threshold was set on 400 dpi scans, where a hand is about this much larger than in a Writing.
_AT_400_DPI = 2.5
_BLOCK_ROWS = 512


@dataclass(frozen=True)
class Redundancy:
    """By default the published rule: elliptic features within a chi-square of 0.05.

    `way` is one of `MEASURED_WAYS`, "random" or "none".
    That threshold means nothing under another way or distance. Those drop as many characters as
    the published rule would, the nearest to an earlier one first, so they differ only in which.
    """

    way: str = "elliptic"
    distance: str = "chi-square"

    def kept(self, measures: Sequence[CharacterMeasures], scale: float = _AT_400_DPI) -> Array:
        """For each character, whether it stays. The first always does.

        `scale` takes the measures' pixels to those of a 400 dpi scan.
        """
        keep = np.ones(len(measures), bool)
        if self.way == "none" or not measures:
            return keep
        elliptic = np.array([each.elliptic for each in measures]) * (scale, scale, 1, 1)
        novelty = _novelty(elliptic, "chi-square")
        surplus = np.count_nonzero(novelty < THRESHOLD)
        if self.way == "random":
            novelty[1:] = np.random.default_rng(0).random(len(measures) - 1)
        elif self.way == "aspect-curvature":
            shapes = [
                (m.character.box.width / m.character.box.height, m.curvature) for m in measures
            ]
            novelty = _novelty(np.array(shapes), self.distance)
        elif self.distance != "chi-square":
            novelty = _novelty(elliptic, self.distance)
        keep[np.argsort(novelty, kind="stable")[:surplus]] = False
        return keep


def _novelty(features: Array, distance: str) -> Array:
    """Each row's distance to the nearest row before it."""
    nearest = []
    for start in range(0, len(features), _BLOCK_ROWS):
        end = start + _BLOCK_ROWS
        distances = pairwise(features[start:end], features[:end], distance)
        earlier = np.tri(len(distances), distances.shape[1], start - 1, bool)
        nearest.append(distances.min(axis=1, where=earlier, initial=np.inf))
    return np.concatenate(nearest)
