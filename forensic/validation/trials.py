"""Trials on a labelled collection, each a way to identify its questioned pages, and figures."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from forensic.cleaning import prepare
from forensic.methods.protocol import Known, Method, Scorer
from forensic.page import Entry, Page, Writing
from forensic.segmentation.cutting import portion_of
from forensic.validation.conditions import CLUTTER, CONDITIONS
from recognition import metrics
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError

Key = tuple[str, str, str | None, str | None]
Entries = dict[Key, Entry]

_BLOCK_PAGES = 256


@dataclass(frozen=True)
class Figures:
    """Fractions of the `queries`, the questioned pages; `low` and `high` bound a 95% interval.

    A page has one true writer, so its average precision is one over that writer's rank.
    """

    writers: int
    queries: int
    top1: float
    top1_low: float
    top1_high: float
    top10: float
    top10_low: float
    top10_high: float
    map: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """For each questioned page: its true writer's rank, the column that came first, the true
    column, and its author. A page that was refused has an infinite rank, and the answer -1.
    """

    writers: int
    ranks: Array
    answers: Array
    truth: Array
    authors: Array

    @classmethod
    def of(cls, scores: Array, truth: Array, authors: Array) -> "Outcome":
        refused = np.isnan(scores).any(axis=1)
        ranks = np.where(refused, np.inf, metrics.true_ranks(scores, truth))
        # A tie is a miss, so it goes to the rival.
        rivals = np.where(np.arange(scores.shape[1]) == truth[:, None], -np.inf, scores)
        answers = np.where(refused, -1, np.where(ranks == 1, truth, rivals.argmax(axis=1)))
        return cls(scores.shape[1], ranks, answers, truth, authors)

    def within(self, rank: int) -> tuple[float, float, float]:
        """The share of pages whose writer is within this rank, and its interval."""
        interval = metrics.rate_interval(self.ranks <= rank, self.authors)
        return metrics.top_k(self.ranks, rank), *interval

    @property
    def figures(self) -> Figures:
        rates = (*self.within(1), *self.within(10), float(np.mean(1 / self.ranks)))
        return Figures(self.writers, len(self.ranks), *(round(rate, 6) for rate in rates))

    @property
    def decision_rates(self) -> metrics.DecisionRates:
        labels = np.union1d(self.truth, self.answers).tolist()
        confusion = metrics.confusion_matrix(self.truth.tolist(), self.answers.tolist(), labels)
        return metrics.decision_rates(confusion)


@dataclass(frozen=True, eq=False)
class Trial:
    """`labels` name it in a table. With a `feature`, only that part of each entry is used.

    A `portion` of each questioned page may be taken, or the page put under a `condition`. The
    known pages stay whole, and clean unless the condition is `on_both_sides`.
    """

    method: Method
    labels: Mapping[str, str | int] = field(default_factory=dict)
    feature: str | None = None
    portion: str | None = None
    condition: str | None = None
    on_both_sides: bool = False

    @property
    def known_key(self) -> Key:
        return self.method.name, self.method.model_id, None, None

    @property
    def questioned_key(self) -> Key:
        return self.method.name, self.method.model_id, self.portion, self.condition


def describe_known(trials: Iterable[Trial], writing: Writing) -> Entries:
    """Raises UnsuitableError if any trial cannot use the page, so that all have the same pages."""
    methods = {trial.known_key: trial.method for trial in trials}
    return {key: method.describe(writing) for key, method in methods.items()}


def describe_questioned(trials: Iterable[Trial], writing: Writing) -> Entries:
    """As `describe_known`, with the portions too. One that is unsuitable has no entry."""
    trials = list(trials)
    entries = describe_known(trials, writing)
    for trial in trials:
        if trial.portion:
            with suppress(UnsuitableError):
                part = portion_of(writing, trial.portion)
                entries[trial.questioned_key] = trial.method.describe(part)
    return entries


def describe_degraded(trials: Iterable[Trial], page: Page) -> Entries:
    """The entries of the page under each trial's condition, where it is still suitable."""
    entries, changes = {}, CONDITIONS | CLUTTER
    for trial in trials:
        if trial.condition:
            with suppress(UnsuitableError):
                writing = prepare(changes[trial.condition](page))
                entries[trial.questioned_key] = trial.method.describe(writing)
    return entries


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
