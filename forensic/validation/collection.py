"""A labelled collection with its entries in hand, on which trials are run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from forensic.methods.protocol import Entry, Known, Scorer
from forensic.validation.figures import Outcome
from forensic.validation.trials import Entries, Trial
from recognition.arrays import Array

_BLOCK_PAGES = 256


class Sample(NamedTuple):
    writer: str
    entries: Entries

    def known_entry(self, trial: Trial) -> Entry:
        """A known page that its condition made unsuitable stays enrolled as it was given."""
        given = self.entries[trial.known_key]
        return self.entries.get(trial.questioned_key, given) if trial.on_both_sides else given


@dataclass(frozen=True, eq=False)
class Collection:
    """Every questioned page's writer is among the known."""

    known: Sequence[Sample]
    questioned: Sequence[Sample]
    _last_fit: list[Any] = field(default_factory=list, repr=False)

    @cached_property
    def writers(self) -> tuple[str, ...]:
        return tuple(sorted({sample.writer for sample in self.known}))

    @cached_property
    def authors(self) -> Array:
        """The writer of each questioned page, as an index of `writers`."""
        index = {writer: number for number, writer in enumerate(self.writers)}
        return np.array([index[sample.writer] for sample in self.questioned])

    def run(self, trial: Trial) -> Outcome:
        return Outcome.of(self.scores(trial, range(len(self.writers))), self.authors, self.authors)

    def run_among(self, trial: Trial, count: int) -> Outcome:
        """Each questioned page once, against `count` writers of whom its own is one.

        The method is fitted afresh to each such group, as it would be in a lab of that size.
        """
        random = np.random.default_rng(count)
        asked = random.permutation(np.unique(self.authors))
        scores = np.empty((len(self.authors), count))
        truth = np.empty(len(self.authors), int)
        for group in np.array_split(asked, -(-len(asked) // count)):
            others = random.permutation(np.setdiff1d(np.arange(len(self.writers)), group))
            enrolled = np.sort(np.concatenate([group, others[: count - len(group)]]))
            pages = np.flatnonzero(np.isin(self.authors, group))
            scores[pages] = self.scores(trial, enrolled, pages)
            truth[pages] = np.searchsorted(enrolled, self.authors[pages])
        return Outcome.of(scores, truth, self.authors)

    def scores(self, trial: Trial, enrolled: Iterable[int], pages: Array | None = None) -> Array:
        """A row per questioned page and a column per enrolled writer; NaN for a refused page."""
        names = frozenset(self.writers[number] for number in enrolled)
        asked = self.questioned if pages is None else [self.questioned[page] for page in pages]
        key, part = trial.questioned_key, _part(trial)
        usable = [row for row, sample in enumerate(asked) if key in sample.entries]
        scorer = self._fitted(trial, names)
        scores = np.full((len(asked), len(names)), np.nan)
        for start in range(0, len(usable), _BLOCK_PAGES):
            rows = usable[start : start + _BLOCK_PAGES]
            scores[rows] = scorer.scores([_cut(asked[row].entries[key], part) for row in rows])
        return scores

    def _fitted(self, trial: Trial, names: frozenset[str]) -> Scorer:
        recipe = (trial.method, trial.feature, names, trial.on_both_sides and trial.condition)
        if not self._last_fit or self._last_fit[0] != recipe:
            samples = [sample for sample in self.known if sample.writer in names]
            entries = [_cut(sample.known_entry(trial), _part(trial)) for sample in samples]
            known = Known.of(entries, [sample.writer for sample in samples])
            self._last_fit[:] = recipe, trial.method.fit(known)
        return self._last_fit[1]


def _part(trial: Trial) -> slice:
    if trial.feature is None:
        return slice(None)
    sizes = getattr(trial.method, "features", {})
    end = dict(zip(sizes, accumulate(sizes.values()), strict=True))[trial.feature]
    return slice(end - sizes[trial.feature], end)


def _cut(entry: Entry, part: slice) -> Entry:
    return replace(entry, vector=entry.vector[part], zones=entry.zones[:, part])
