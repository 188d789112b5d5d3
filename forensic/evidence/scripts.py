"""Telling two scripts, or two styles of one script, apart. Only clear cases are told."""

from collections.abc import Sequence

import numpy as np

from forensic.evidence.rules import Rules
from forensic.methods.protocol import Calibratable
from forensic.page import Entry
from recognition.arrays import Array
from recognition.distances import unit_rows

# Two groups of pages are in two scripts if their mean script shares lie this far apart; or half
# as far, where their mean styles have next to nothing in common.
_GROUPS_APART, _NOTHING_IN_COMMON = 0.45, 0.08
_FEWEST_IN_GROUP = 6


def script_distances(
    questioned: Sequence[Entry], known: Sequence[Entry], method: Calibratable
) -> Array:
    """(questioned, known): how far apart the two lie in their likeness to known scripts."""
    first, second = (method.script_shares(_vectors(side)) for side in (questioned, known))
    return np.linalg.norm(first[:, None] - second, axis=-1)


def minority_script(pages: Sequence[Entry], method: Calibratable, rules: Rules) -> list[int]:
    """The places of the pages that are not in the script of the largest group.

    A population of two scripts would count pairs across them as different writers, who are then
    far too easy to tell apart. The pages are bisected along their first principal component, for as
    long as the two sides' script shares differ clearly.
    """
    vectors = _vectors(pages)
    shares, kept = method.script_shares(vectors), np.arange(len(pages))
    styles = method.style_vectors(method.aligner(vectors)(vectors))
    while len(kept) >= 2 * _FEWEST_IN_GROUP:
        larger, smaller = (kept[side] for side in _bisected(np.hstack([styles, shares])[kept]))
        away = shares[smaller].mean(axis=0) - shares[larger].mean(axis=0)
        first, second = unit_rows(
            np.stack([styles[side].mean(axis=0) for side in (larger, smaller)])
        )
        limit = _GROUPS_APART / (2 if first @ second < _NOTHING_IN_COMMON else 1)
        if len(smaller) < _FEWEST_IN_GROUP or np.linalg.norm(away) < limit:
            break
        kept = larger
    strays = np.linalg.norm(shares[kept] - np.median(shares[kept], axis=0), axis=1)
    return np.setdiff1d(np.arange(len(pages)), kept[strays <= rules.foreign_script]).tolist()


def _bisected(vectors: Array) -> list[Array]:
    """The larger side and the smaller, by the cut that leaves least variance (Otsu's)."""
    centred = vectors - vectors.mean(axis=0)
    sample = centred[:: 1 + len(centred) // 500]
    along = centred @ unit_rows(np.linalg.eigh(sample @ sample.T)[1][:, -1:].T @ sample)[0]
    order, below = np.argsort(along), np.arange(1, len(along))
    between = np.cumsum(along[order])[:-1] ** 2 / (below * below[::-1])
    return sorted(np.split(order, [between.argmax() + 1]), key=len, reverse=True)


def _vectors(entries: Sequence[Entry]) -> Array:
    return np.stack([entry.vector for entry in entries])
