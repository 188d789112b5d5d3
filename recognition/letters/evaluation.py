"""A letter model's accuracy, and the calibration of its confidences."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.answers import LabelledAnswers, commonest_confusions
from recognition.arrays import Array
from recognition.letters.model import CONFIDENT, LetterModel
from recognition.support.errors import InputError

_BINS = 10
_CONFUSIONS = 10


@dataclass(frozen=True)
class LetterFigures:
    """Rates are fractions of all the samples; a label that the model lacks counts as a miss.

    `confident` is the share answered with a confidence of 0.9 or more, and `confident_top1` their
    accuracy. `calibration_error` is the expected calibration error (ECE) over ten bins.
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


def evaluate(model: LetterModel, pictures: Sequence[Array], labels: Sequence[str]) -> LetterFigures:
    if not labels:
        raise InputError("There are no letters to test on. Give a folder for each label.")
    results = model.recognize(pictures, 5)
    found = LabelledAnswers(labels, results)
    hits = found.hits()
    confidence = np.array([r.candidates[0].confidence if r.candidates else 0.0 for r in results])
    sure = confidence >= CONFIDENT
    gaps = np.bincount(np.minimum(confidence * _BINS, _BINS - 1).astype(int), confidence - hits)
    low, high = found.interval
    return LetterFigures(
        samples=len(labels),
        labels=len(set(labels)),
        unknown_labels=tuple(sorted(set(labels) - set(model.labels))),
        top1=found.top(1),
        top1_low=low,
        top1_high=high,
        top5=found.top(5),
        confident=float(sure.mean()),
        confident_top1=float(hits[sure].mean()) if sure.any() else None,
        calibration_error=float(np.abs(gaps).sum() / len(hits)),
        confused=tuple(commonest_confusions(found.pairs(blank=""), _CONFUSIONS)),
    )
