"""The three-layer recogniser on gestures and on Ethiopic letters: python -m benchmarks.layers"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from recognition.ink.auto.distortion import distort
from recognition.ink.evaluation import Split, evaluate, own_writer_splits, writer_folds
from recognition.ink.formats import read_ink
from recognition.ink.recognisers import train_recogniser
from training.data import DATA
from training.open_ink import omniglot

# The growth of the margin was chosen on these writers.
TUNED = {"s01", "s02", "s03", "s04"}


def report(name: str, splits: Sequence[Split]) -> None:
    result = evaluate(splits, partial(train_recogniser, method="three-layer"))
    hits, pairs = result.hits(), list(zip(result.truths, result.answers, strict=True))
    coarse = np.mean([answer.details.get("coarse_choice") == truth for truth, answer in pairs])
    print(f"{name}: {hits.sum()} of {len(hits)}, {hits.mean():.1%}; layer 1 alone {coarse:.1%}")
    right = np.mean([answer.label == truth for truth, answer in pairs])
    print(f"  refused {result.rejected:.1%}; right and not refused {right:.1%}")
    layers = np.array([answer.details.get("layer", 0) for answer in result.answers])
    for layer in np.unique(layers):
        own = layers == layer
        print(
            f"  {f'layer {layer}' if layer else 'other stroke count'}: {own.mean():.1%} of samples",
            end="",
        )
        print(f", {hits[own].mean():.1%} right")
    if TUNED & set(result.writers):
        untuned = hits[[writer not in TUNED for writer in result.writers]]
        print(f"  writers not tuned on: {untuned.mean():.1%} of {len(untuned)}")


def main() -> None:
    gestures = read_ink(DATA / "ink" / "gestures.jsonl.gz")
    report("Gestures, each writer's first three", own_writer_splits(gestures, 3))

    letters = omniglot("ethiopic")
    writers = sorted({str(ink.writer) for ink in letters})
    by_three = []
    for number, writer in enumerate(writers):
        teachers = (writers * 2)[number + 1 : number + 4]
        training = [ink for ink in letters if ink.writer in teachers]
        by_three.append((training, [ink for ink in letters if ink.writer == writer]))
    report("Ethiopic, three other writers", by_three)
    report("Ethiopic, all other writers", writer_folds(letters, len(writers)))

    random = np.random.default_rng(0)
    copies = [
        replace(ink, strokes=tuple(distort(ink.strokes, random)))
        for ink in letters
        for _ in range(9)
    ]
    report("Ethiopic, distorted copies of each writer's one sample", own_writer_splits(copies, 3))


if __name__ == "__main__":
    main()
