"""Would a published scheme's scores improve `auto`? `python -m benchmarks.schemes_fusion [SET...]`.

It also prints the table of `evaluate --study methods`, which needs the same entries.
"""

import sys

import numpy as np
from scipy.stats import binomtest
from threadpoolctl import threadpool_limits

from casefiles.batch import Workers
from casefiles.evaluation.gathering import gather, labelled
from forensic.methods import get_method
from forensic.validation.collection import Collection
from forensic.validation.studies.variants import methods
from forensic.validation.trials import Trial
from recognition.arrays import Array
from recognition.metrics import true_ranks
from training.data import DATA

PUBLISHED = ("grapheme", "character", "wd-lbp", "sift")

SETS = ("english", "arabic", "malayalam")
WEIGHTS = (0.25, 1.0)


def standard_scores(collection: Collection, name: str) -> Array:
    scores = collection.scores(Trial(get_method(name)), range(len(collection.writers)))
    return (scores - scores.mean(axis=1, keepdims=True)) / scores.std(axis=1, keepdims=True)


def report(collection: Collection) -> None:
    for trial in methods(get_method()):
        print(" ", *trial.labels.values(), f"{collection.run(trial).figures.top1:.1%}")
    auto = standard_scores(collection, "auto")
    alone = true_ranks(auto, collection.authors) == 1
    for name in PUBLISHED:
        other = standard_scores(collection, name)
        for weight in WEIGHTS:
            fused = true_ranks(auto + weight * other, collection.authors) == 1
            won, lost = int(np.sum(fused & ~alone)), int(np.sum(alone & ~fused))
            chance = binomtest(won, won + lost).pvalue if won + lost else 1.0
            print(f"  auto + {weight} {name}: {won} won, {lost} lost, sign test p = {chance:.2f}")


def main() -> None:
    for name in sys.argv[1:] or SETS:
        known, questioned = (labelled(DATA / "pages" / name / s) for s in ("known", "questioned"))
        with Workers(jobs=1) as workers:
            collection = gather(
                workers, known, questioned, "scan", methods(get_method())
            ).collection
        print(f"{name}: {len(collection.writers)} writers, {len(collection.questioned)} pages")
        with threadpool_limits(1):
            report(collection)


if __name__ == "__main__":
    main()
