"""How often a model is right, and whether its confidences can be taken at their word."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.letters.model import CONFIDENT, LetterModel
from recognition.metrics import wilson_interval
from recognition.support.errors import InputError

_BINS = 10
_CONFUSIONS = 10


@dataclass(frozen=True)
class Evaluation:
    """Rates are fractions of all the samples; a label that the model lacks counts as a miss.

    `confident` is the share answered with a confidence of 0.9 or more, and `confident_top1` their
    accuracy. `calibration_error` is the mean gap between confidence and accuracy over ten bins.
    `confused` holds the commonest (truth, answer, count).
    """

    samples: int
    labels: int
    unknown_labels: tuple[str, ...]
    top1: float
    top1_low: float
    top1_high: float
    top5: float
    confident: float
    confident_top1: float | None
    calibration_error: float
    confused: tuple[tuple[str, str, int], ...]


def evaluate(model: LetterModel, pictures: Sequence[Array], labels: Sequence[str]) -> Evaluation:
    if not labels:
        raise InputError("There are no letters to test on. Give a folder for each label.")
    results = model.recognize(pictures, 5)
    answers = [[candidate.label for candidate in result.candidates] or [""] for result in results]
    pairs = list(zip(labels, answers, strict=True))
    hits = np.array([label == listed[0] for label, listed in pairs])
    confidence = np.array([r.candidates[0].confidence if r.candidates else 0.0 for r in results])
    sure = confidence >= CONFIDENT
    gaps = np.bincount(np.minimum(confidence * _BINS, _BINS - 1).astype(int), confidence - hits)
    misses = Counter((label, listed[0]) for label, listed in pairs if label != listed[0])
    low, high = wilson_interval(int(hits.sum()), len(hits))
    return Evaluation(
        samples=len(labels),
        labels=len(set(labels)),
        unknown_labels=tuple(sorted(set(labels) - set(model.labels))),
        top1=float(hits.mean()),
        top1_low=low,
        top1_high=high,
        top5=float(np.mean([label in listed for label, listed in pairs])),
        confident=float(sure.mean()),
        confident_top1=float(hits[sure].mean()) if sure.any() else None,
        calibration_error=float(np.abs(gaps).sum() / len(hits)),
        confused=tuple((*pair, count) for pair, count in misses.most_common(_CONFUSIONS)),
    )
