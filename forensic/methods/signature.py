"""The method for signatures: their entries, and the search among many signers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from forensic.methods.protocol import Known
from forensic.page import Entry, Writing
from forensic.signatures.describing import SignatureWriting
from forensic.signatures.signature import media, summaries
from recognition.arrays import Array
from recognition.distances import unit_rows
from recognition.support.errors import UsageError

# Raise this with any change that gives other entries or scores: caches and calibrations follow it.
_VERSION = 2
_SHRINKAGE = 1.0  # Added to every variance, as a multiple of their mean.
_NEAREST_WEIGHT = 1 / 3
_ENOUGH_SIGNERS = 5


class SignatureMethod:
    name = "signature"
    classifier = None
    model_id = f"signature-{_VERSION}"

    def __init__(self, classifier: str | None = None) -> None:
        if classifier:
            raise UsageError("The method 'signature' takes no classifier. Leave out --classifier.")

    def describe(self, writing: Writing) -> Entry:
        if not isinstance(writing, SignatureWriting):
            raise UsageError("The method 'signature' is for signatures. Give --kind signature.")
        return replace(writing.signature.entry(writing.amount), capture=writing.capture)

    def fit(self, known: Known) -> "SignerSearch":
        of_rows = media(known.vectors)
        galleries = {
            medium: _Gallery.of(summaries(known.vectors)[rows], known.owners[rows])
            for medium in np.unique(of_rows).tolist()
            if (rows := of_rows == medium).any()
        }
        return SignerSearch(galleries, len(known.writers))


@dataclass(frozen=True, eq=False)
class _Gallery:
    """The specimens of one medium after within-class covariance normalisation (WCCN).

    `rows` are sorted by signer, each of `signers` beginning at its place in `starts`.
    """

    centre: Array
    directions: Array
    damping: Array
    rows: Array
    signers: Array
    starts: Array
    means: Array

    @classmethod
    def of(cls, vectors: Array, owners: Array) -> "_Gallery":
        vectors = vectors[np.argsort(owners, kind="stable")]
        signers, counts = np.unique(owners, return_counts=True)
        starts = counts.cumsum() - counts
        means = np.add.reduceat(vectors, starts) / counts[:, None].astype(np.float32)
        within = vectors - np.repeat(means, counts, axis=0)
        directions, damping = _whitening(within)
        # The mean of a few signers is no origin: one alone would be left with nothing.
        centre = means.mean(axis=0) * len(signers) / (len(signers) + _ENOUGH_SIGNERS)
        rows = _whitened(vectors - centre, directions, damping)
        means = unit_rows(np.add.reduceat(rows, starts))
        return cls(centre, directions, damping, rows, signers, starts, means)

    def scores(self, vector: Array) -> Array:
        """The cosine to each signer's mean, blended with that to their nearest specimen."""
        asked = _whitened(vector[None] - self.centre, self.directions, self.damping)[0]
        nearest = np.maximum.reduceat(self.rows @ asked, self.starts)
        return (1 - _NEAREST_WEIGHT) * (self.means @ asked) + _NEAREST_WEIGHT * nearest


@dataclass(frozen=True, eq=False)
class SignerSearch:
    galleries: dict[int, _Gallery]
    signers: int

    def scores(self, questioned: Sequence[Entry]) -> Array:
        """Minus infinity for a signer who has no specimen of the questioned signature's medium."""
        found = np.full((len(questioned), self.signers), -np.inf)
        for row, entry in zip(found, questioned, strict=True):
            if gallery := self.galleries.get(int(media(entry.vector))):
                row[gallery.signers] = gallery.scores(summaries(entry.vector))
        return found


def _whitening(within: Array) -> tuple[Array, Array]:
    """The directions (columns) in which signers vary, and how much of each to take away."""
    from forensic.methods.whitening import principal_directions

    if np.abs(within).max() < 1e-6:
        return np.zeros((within.shape[1], 0), np.float32), np.zeros(0, np.float32)
    energies, directions = principal_directions(within)
    floor = _SHRINKAGE * energies.sum() / min(within.shape)
    return directions, 1 - (1 + energies / floor) ** -0.5


def _whitened(rows: Array, directions: Array, damping: Array) -> Array:
    return unit_rows(rows - (rows @ directions * damping) @ directions.T)
