"""Which points of a questioned page make it like a known writer's pages."""

from collections.abc import Sequence

import numpy as np

from forensic.methods.auto.model import observe, shipped_model
from forensic.methods.auto.population import Orientation
from forensic.methods.auto.scoring import mean_of
from forensic.methods.protocol import Entry
from forensic.page import Writing
from recognition.arrays import Array


def support_map(
    questioned: Writing, known: Sequence[Entry], others: Sequence[Entry] = ()
) -> tuple[Array, Array]:
    """Points (x, y) of the writing, and how far the patch at each leans to the known pages.

    It is each patch's part in the likeness to `known`, less its part in the likeness to `others`,
    pages by other writers. The hinge is left out, since it belongs to no one place.
    """
    model = shipped_model()
    seen = observe(model.vocabularies, questioned.grey, questioned.ink)
    orientation = Orientation.of(model.vector(seen.assigned, questioned.ink)[None])
    target = mean_of(known, orientation)[0]
    if others:
        target -= np.mean([mean_of([other], orientation)[0] for other in others], axis=0)
    halves = model.without_nuisance(target).reshape(2, -1)
    support = np.zeros(len(seen.points))
    for vocabulary, channel, assigned in zip(
        model.vocabularies, model.channels, seen.assigned, strict=False
    ):
        clusters, _, kept = channel.maps.shape
        part, halves = halves[:, : clusters * kept], halves[:, clusters * kept :]
        wanted = np.einsum("wsk,hwk->hws", channel.maps, part.reshape(2, clusters, kept))
        leaning = assigned.shapes @ wanted.transpose(0, 2, 1)
        leaning -= (wanted * vocabulary.clusters).sum(axis=2)[:, None]
        support += (leaning * assigned.shares).sum(axis=(0, 2))
    return seen.points, support
