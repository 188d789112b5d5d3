"""Measuring a recogniser on labelled ink, with the writers seen in training or not."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition
from recognition.ink.recognisers.protocol import Recogniser
from recognition.ink.sample import Ink
from recognition.metrics import confusion_matrix, rate_interval

NO_ANSWER = "(none)"

# Samples to train on, and samples to test.
Split = tuple[list[Ink], list[Ink]]


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Test samples and their answers. The top-k rates judge the ranking, rejected or not."""

    samples: Sequence[Ink]
    answers: Sequence[Recognition]

    def hits(self, k: int = 1) -> Array:
        return np.array(
            [
                sample.label in [candidate.label for candidate in answer.candidates[:k]]
                for sample, answer in zip(self.samples, self.answers, strict=True)
            ]
        )

    def top(self, k: int = 1) -> float:
        return float(self.hits(k).mean())

    @property
    def interval(self) -> tuple[float, float]:
        """95% interval of top-1, allowing for one writer's samples failing together."""
        return rate_interval(self.hits(), np.array([str(ink.writer) for ink in self.samples]))

    @property
    def rejected(self) -> float:
        return float(np.mean([answer.label is None for answer in self.answers]))

    def confusion(self) -> tuple[list[str], Array]:
        """Labels, and counts with a row per true label and a column per first candidate."""
        truths, firsts = zip(*self._pairs(), strict=True)
        labels = sorted(set(truths)) + sorted(set(firsts) - set(truths))
        return labels, confusion_matrix(truths, firsts, labels)

    def confused_pairs(self, count: int = 10) -> list[tuple[str, str, int]]:
        """True label, the label taken for it, and how often; the commonest first."""
        wrong = Counter(pair for pair in sorted(self._pairs()) if pair[0] != pair[1])
        return [(*pair, times) for pair, times in wrong.most_common(count)]

    def _pairs(self) -> list[tuple[str, str]]:
        return [
            (str(sample.label), answer.candidates[0].label if answer.candidates else NO_ANSWER)
            for sample, answer in zip(self.samples, self.answers, strict=True)
        ]


def evaluate(splits: Iterable[Split], train: Callable[[list[Ink]], Recogniser]) -> Evaluation:
    """Train afresh on each split, and pool the answers on the test samples."""
    samples: list[Ink] = []
    answers: list[Recognition] = []
    for training, test in splits:
        samples += test
        answers += train(training).recognize(test)
    return Evaluation(samples, answers)


def writer_folds(samples: Sequence[Ink], folds: int = 5) -> list[Split]:
    """Writer-independent: each writer is tested once, by a model that never saw them.

    Samples that name no writer are left out, since they could be anyone's.
    """
    named = [sample for sample in samples if sample.writer]
    writers = sorted({str(sample.writer) for sample in named})
    fold_of = {writer: number % folds for number, writer in enumerate(writers)}
    return _splits(named, [fold_of[str(sample.writer)] for sample in named])


def mixed_folds(samples: Sequence[Ink], folds: int = 5) -> list[Split]:
    """Writer-dependent: each label's samples are dealt round the folds, whoever wrote them."""
    shuffled = np.random.default_rng(0).permutation(len(samples))
    order = sorted(shuffled, key=lambda index: str(samples[index].label))
    return _splits([samples[index] for index in order], [n % folds for n in range(len(order))])


def own_writer_splits(samples: Sequence[Ink], per_label: int) -> list[Split]:
    """A model for each writer, from their first `per_label` samples of each label."""
    splits: dict[str | None, Split] = defaultdict(lambda: ([], []))
    seen: Counter[tuple[str | None, str | None]] = Counter()
    for sample in samples:
        seen[sample.writer, sample.label] += 1
        splits[sample.writer][seen[sample.writer, sample.label] > per_label].append(sample)
    return [split for split in splits.values() if split[1]]


def _splits(samples: Sequence[Ink], folds: Sequence[int]) -> list[Split]:
    dealt = list(zip(samples, folds, strict=True))
    splits = [
        ([ink for ink, fold in dealt if fold != held], [ink for ink, fold in dealt if fold == held])
        for held in sorted(set(folds))
    ]
    return [split for split in splits if split[0]]
