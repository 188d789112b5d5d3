"""Measuring a recogniser on labelled ink, with the writers seen in training or not."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from recognition.candidates import Recognition
from recognition.ink.recognisers.protocol import Recogniser
from recognition.ink.sample import Ink
from recognition.metrics import LabelledAnswers

# Samples to train on, and samples to test.
Split = tuple[list[Ink], list[Ink]]


def labelled_answers(samples: Sequence[Ink], answers: Sequence[Recognition]) -> LabelledAnswers:
    """The answers beside each ink sample's own label and writer."""
    truths = [str(sample.label) for sample in samples]
    return LabelledAnswers(truths, answers, [sample.writer for sample in samples])


def evaluate(splits: Iterable[Split], train: Callable[[list[Ink]], Recogniser]) -> LabelledAnswers:
    """Train afresh on each split, and pool the answers on the test samples."""
    samples: list[Ink] = []
    answers: list[Recognition] = []
    for training, test in splits:
        samples += test
        answers += train(training).recognize(test)
    return labelled_answers(samples, answers)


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
