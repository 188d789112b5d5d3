"""Sorting a series of pages by writer, from the evidence for each pair."""

import numpy as np

from recognition.arrays import Array

# The share of the joined pairs that may be expected to be by two writers.
FALSE_DISCOVERY_RATE = 0.05
_RAREST = 1e-8


def writer_groups(log10_lrs: Array, rarity: Array, one_writer_stated: bool = False) -> Array:
    """Each page's group, from 1 for the largest; 0 for a page that has no ratio with any other.

    Both matrices are symmetric, with NaN where a pair has no ratio. `rarity` is the share of pairs
    of two writers that would be as alike. Groups are joined by average linkage for as long as their
    ratios favour one writer. A long series has many chance likenesses, so the joining is also cut
    off by Benjamini and Hochberg's rule, unless all the pages are stated to have one writer.
    """
    weighed = np.isfinite(log10_lrs)
    # A ratio's reciprocal bounds the rarity too (Markov's inequality).
    surprise = np.maximum(-np.log10(np.maximum(rarity, _RAREST)), log10_lrs)
    merges = _merges(log10_lrs if one_writer_stated else surprise, log10_lrs)
    if not one_writer_stated:
        joined = np.cumsum([pairs for *_, pairs in merges])
        chance = weighed.sum() / 2 * 10.0 ** -np.array([mean for _, _, mean, _ in merges])
        sound = np.flatnonzero(chance <= FALSE_DISCOVERY_RATE * joined)
        merges = merges[: sound.max(initial=-1) + 1]
    roots = np.arange(len(weighed))
    for kept, absorbed, *_ in merges:
        roots[roots == absorbed] = kept
    sizes = np.bincount(roots[weighed.any(axis=1)], minlength=len(roots))
    numbers = np.argsort(np.argsort(-sizes, kind="stable")) + 1
    return np.where(sizes[roots] > 0, numbers[roots], 0)


def likeness_order(scores: Array, groups: Array) -> list[int]:
    """The pages group by group, those of none last, and within each with like pages together."""
    chains = {page: [page] for page in range(len(scores))}
    for kept, absorbed, *_ in _merges(scores, np.ones_like(scores)):
        chains[kept] += chains.pop(absorbed)
    order = [page for chain in chains.values() for page in chain]
    return sorted(order, key=lambda page: groups[page] or np.inf)


def _merges(likeness: Array, support: Array) -> list[tuple[int, int, float, float]]:
    """Average linkage that passes over missing pairs, which SciPy's cannot.

    Each merge is (kept, absorbed, mean likeness, pairs between them), best first. Only clusters
    whose mean `support` is above zero are merged.
    """
    present = np.isfinite(likeness)
    totals = np.where(present, np.stack([likeness, support, np.ones_like(likeness)]), 0)

    def means(sums: Array, supports: Array, counts: Array) -> Array:
        return np.where((counts > 0) & (supports > 0), sums / np.maximum(counts, 1), -np.inf)

    best, merges = means(*totals), []
    while best.size:
        kept, absorbed = sorted(divmod(int(best.argmax()), len(best)))
        if best[kept, absorbed] == -np.inf:
            break
        merges.append((kept, absorbed, best[kept, absorbed], totals[2, kept, absorbed]))
        row = totals[:, kept] + totals[:, absorbed]
        row[:, [kept, absorbed]] = 0
        totals[:, absorbed] = totals[:, :, absorbed] = 0
        totals[:, kept] = totals[:, :, kept] = row
        best[absorbed] = best[:, absorbed] = -np.inf
        best[kept] = best[:, kept] = means(*row)
    return merges
