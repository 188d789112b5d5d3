"""Prototype selection for the published recognisers, and the classes that need more."""

from collections import Counter

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from recognition.arrays import Array
from recognition.distances import euclidean
from recognition.ink.dtw import dtw_distances
from recognition.ink.settings import InkSettings


def select_prototypes(sequences: Array, classes: Array, settings: InkSettings) -> Array:
    """Sorted indices of the samples to keep; every class keeps at least one."""
    if settings.prototype_selection == "clustering":
        return _cluster_medoids(sequences, classes, settings)
    if settings.prototype_selection == "accumulative":
        return _accumulated(sequences, classes, settings)
    return np.arange(len(classes))


def confused_classes(sequences: Array, classes: Array, settings: InkSettings) -> set[int]:
    """The classes of the pairs in which a sample's nearest other is most often of the other."""
    pairs: Counter[tuple[int, ...]] = Counter()
    for index, own in enumerate(classes):
        distances = _distances(sequences[index : index + 1], sequences, settings)[0]
        distances[index] = np.inf
        if (other := classes[distances.argmin()]) != own:
            pairs[tuple(sorted((int(own), int(other))))] += 1
    return {number for pair, _ in pairs.most_common(settings.reinforced_pairs) for number in pair}


def _cluster_medoids(sequences: Array, classes: Array, settings: InkSettings) -> Array:
    kept: list[int] = []
    for number in np.unique(classes):
        members = np.flatnonzero(classes == number)
        if len(members) <= settings.prototypes_per_class:
            kept.extend(members)
            continue
        distances = _distances(sequences[members], sequences[members], settings)
        tree = linkage(squareform(distances, checks=False), "average")
        clusters = fcluster(tree, settings.prototypes_per_class, "maxclust")
        for cluster in np.unique(clusters):
            inside = np.flatnonzero(clusters == cluster)
            kept.append(members[inside[distances[np.ix_(inside, inside)].sum(axis=1).argmin()]])
    return np.sort(kept)


def _accumulated(sequences: Array, classes: Array, settings: InkSettings) -> Array:
    """Condensed nearest neighbour (Hart): keep each sample that the prototypes so far get wrong."""
    kept = np.zeros(len(classes), bool)
    nearest, answers = np.full(len(classes), np.inf), np.full(len(classes), -1)
    while len(wrong := np.flatnonzero((answers != classes) & ~kept)):
        index = wrong[0]
        kept[index] = True
        distances = _distances(sequences[index : index + 1], sequences, settings)[0]
        answers[distances < nearest] = classes[index]
        nearest = np.minimum(nearest, distances)
    return np.flatnonzero(kept)


def _distances(first: Array, second: Array, settings: InkSettings) -> Array:
    if settings.prototype_distance == "dtw":
        return dtw_distances(first, second, settings.dtw_window)
    return euclidean(first.reshape(len(first), -1), second.reshape(len(second), -1))
