"""Pairwise support vector machines combined as a directed acyclic graph (DAGSVM)."""

from itertools import product
from typing import Any

import numpy as np

from recognition.arrays import Array
from recognition.classifiers import make_classifier
from recognition.letters.reader import Progress

GAMMAS = 2.0 ** np.arange(4, -11, -1)
COSTS = 2.0 ** np.arange(12, -3, -1)
# The whole grid is tried on so many classes and samples of each; its best few on all the data.
_TRIAL_CLASSES, _TRIAL_SAMPLES, _FINALISTS = 16, 50, 3
_BLOCK = 256


def dag_winners(margins: Array) -> Array:
    """Test the first class left against the last and strike out the loser, until one remains.

    `margins[n, i, j]` is positive where sample n is more like class i than class j.
    """
    samples, count = np.arange(len(margins)), margins.shape[1]
    first, last = np.zeros(len(margins), int), np.full(len(margins), count - 1)
    for _ in range(count - 1):
        first_wins = margins[samples, first, last] > 0
        first, last = first + ~first_wins, last - first_wins
    return first


def dag_scores(machine: Any, features: Array) -> Array:
    """Each class's worst margin against another, with the graph's winner raised to the top."""
    blocks = []
    for start in range(0, len(features), _BLOCK):
        margins = machine.pair_decisions(features[start : start + _BLOCK])
        scores = margins.min(axis=2, initial=1e3, where=~np.eye(margins.shape[1], dtype=bool))
        scores[np.arange(len(scores)), dag_winners(margins)] = scores.max(axis=1) + 1e-6
        blocks.append(scores)
    return np.concatenate(blocks)


def fit_machines(features: Array, classes: Array, gamma: float, cost: float) -> Any:
    return make_classifier("svm", kernel="rbf", C=cost, gamma=gamma).fit(features, classes)


def choose_settings(
    features: Array, classes: Array, held: Array, rng: np.random.Generator, progress: Progress
) -> tuple[float, float, Array]:
    """The gamma and C that do best on the `held` samples, and the scores that they gave those."""
    trial = np.zeros(len(classes), bool)
    for number in rng.permutation(np.unique(classes[held]))[:_TRIAL_CLASSES]:
        for part, most in ((~held, _TRIAL_SAMPLES), (held, _TRIAL_SAMPLES // 2)):
            trial[rng.permutation(np.flatnonzero(part & (classes == number)))[:most]] = True

    def attempt(gamma: float, cost: float, among: Array) -> tuple[float, Array]:
        machine = fit_machines(features[among & ~held], classes[among & ~held], gamma, cost)
        scores = dag_scores(machine, features[among & held])
        return np.mean(machine.classes_[scores.argmax(axis=1)] == classes[among & held]), scores

    # Smoothest first, so that ties go to the simpler machine.
    grid = list(product(GAMMAS[::-1].tolist(), COSTS[::-1].tolist()))
    accuracies = []
    for pair in grid:
        accuracies.append(attempt(*pair, trial)[0])
        progress(len(accuracies), len(grid) + _FINALISTS)
    best_cost: dict[float, float] = {}
    for place in np.argsort(-np.array(accuracies), kind="stable"):
        best_cost.setdefault(*grid[place])
    everything, finals = np.ones(len(classes), bool), []
    for pair in list(best_cost.items())[:_FINALISTS]:
        finals.append((*attempt(*pair, everything), pair))
        progress(len(grid) + len(finals), len(grid) + _FINALISTS)
    accuracy, scores, (gamma, cost) = max(finals, key=lambda final: final[0])
    # A few classes are parted by a softer margin than all of them need.
    while 4 * cost <= COSTS[0] and (harder := attempt(gamma, 4 * cost, everything))[0] > accuracy:
        (accuracy, scores), cost = harder, 4 * cost
    return gamma, cost, scores
