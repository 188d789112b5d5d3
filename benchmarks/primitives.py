"""The primitive-based and five-number systems, end to end: python -m benchmarks.primitives"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import combinations
from statistics import fmean

import numpy as np

from benchmarks.timing import cpu_seconds
from recognition.ink.evaluation import Split, mixed_folds, writer_folds
from recognition.ink.formats import read_ink
from recognition.ink.primitives.alphabet import STRINGS, ideal_saving
from recognition.ink.primitives.automaton import (
    EXAMPLES_PER_LABEL,
    PrimitiveAutomaton,
    PrimitiveTree,
    nearest_letter,
    reference_shapes,
)
from recognition.ink.primitives.cluster_svm import ClusterSvm
from recognition.ink.primitives.features import cut_examples, primitives_of
from recognition.ink.primitives.prediction import (
    play_back,
    predict_early,
    score_playbacks,
    shipped_automaton,
)
from recognition.ink.primitives.segmenters import SEGMENTERS, segment, segmentation_accuracy
from recognition.ink.primitives.trace import whole_trace
from recognition.ink.recognisers import train_recogniser
from recognition.ink.recognisers.five_numbers import five_numbers
from recognition.ink.recognisers.protocol import Recogniser
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings
from training.data import DATA
from training.open_ink import jayasree, omniglot, smc_hand
from training.primitives import basic_letters, fit

VOWELS = "അആഇഉഋഎഏഒ"
# The rules and constants were chosen without looking at results on these writers or on Jayasree.
UNTUNED = {f"w{number:02}" for number in range(8, 15)}


def groups_of(ink: Ink) -> list[str]:
    if not str(ink.writer).startswith("w"):
        return ["native", str(ink.writer)]
    return ["omniglot", "w08-w14"] if ink.writer in UNTUNED else ["omniglot"]


def report(name: str, results: Iterable[tuple[Ink, bool]]) -> None:
    groups = defaultdict(list)
    for ink, right in results:
        for group in groups_of(ink):
            groups[group].append(right)
    cells = (f"{group} {fmean(hits):.1%} of {len(hits)}" for group, hits in sorted(groups.items()))
    print(f"{name:34}", "; ".join(cells), flush=True)


def recognisers(splits: Sequence[Split]) -> None:
    results = defaultdict(list)
    for training, test in splits:
        examples = cut_examples(training, EXAMPLES_PER_LABEL)
        references = reference_shapes(examples)
        models: dict[str, Recogniser] = {
            "primitive-svm": ClusterSvm.fit(examples, printed=False),
            "primitive-svm, printed features": ClusterSvm.fit(examples, printed=True),
            "primitive-automaton": PrimitiveAutomaton(PrimitiveTree.fit(examples)),
        }
        others = {m: train_recogniser(training, m) for m in ("five-number-mlp", "five-number-knn")}
        for ink in (ink for ink in test if ink.label in {known.label for known in training}):
            for name, model in (*models.items(), *others.items()):
                right = model.recognize([ink])[0].label == ink.label
                results[name].append((ink, right))
                if "svm" in name and segment(ink).correct:
                    results[f"{name}, rightly cut"].append((ink, right))
                if "automaton" in name and str(ink.label) in VOWELS:
                    results[f"{name}, vowels"].append((ink, right))
            cut = primitives_of(whole_trace(ink))
            spelling = "".join(nearest_letter(p.shape, p.direction, references) for p in cut)
            results["exact published string"].append((ink, spelling == STRINGS[str(ink.label)]))
    for name, outcomes in sorted(results.items()):
        report(name, outcomes)


def prediction(
    name: str, splits: Sequence[Split], train: Callable[[list[Ink]], PrimitiveAutomaton]
) -> None:
    models = [(train(training), test) for training, test in splits]
    for live in (False, True):
        played = [(str(i.label), play_back(i, model, live)) for model, test in models for i in test]
        print(name, "live" if live else "replay", score_playbacks(played), flush=True)
        if vowels := [pair for pair in played if pair[0] in VOWELS]:
            print(f"  vowels {score_playbacks(vowels).accuracy:.1%} of {len(vowels)}")


def more_samples(name: str, samples: Sequence[Ink], counts: Sequence[int]) -> None:
    """Five numbers on unseen writers, with so many training samples a label."""
    for count in counts:
        hits = []
        for training, test in writer_folds(samples, 4):
            by_label = defaultdict(list)
            for at in np.random.default_rng(0).permutation(len(training)):
                by_label[training[at].label].append(training[at])
            taken = [ink for inks in by_label.values() for ink in inks[:count]]
            answers = train_recogniser(taken, "five-number-knn").recognize(test)
            hits += [answer.label == ink.label for answer, ink in zip(answers, test, strict=True)]
        print(f"five-number-knn on {name}, {count} a label: {fmean(hits):.1%} of {len(hits)}")


def agreement(name: str, samples: Sequence[Ink]) -> None:
    """How often two writers give one label the same start octant, end octant and crossings."""
    by_label = defaultdict(list)
    for ink in samples:
        by_label[ink.label].append((ink.writer, five_numbers(ink, InkSettings())[2:]))
    alike = [
        first == second
        for own in by_label.values()
        for (one, first), (other, second) in combinations(own, 2)
        if one != other
    ]
    print(f"Two writers of {name} agree in {fmean(alike):.1%} of pairs")


def speed(samples: Sequence[Ink]) -> None:
    automaton = shipped_automaton()
    whole = cpu_seconds(lambda: automaton.recognize(samples))
    early = cpu_seconds(lambda: [predict_early(ink) for ink in samples])
    each = 1000 * early / len(samples)
    print(f"predict_early: {each:.1f} ms a call, {early / whole:.2f} of recognising at pen-up")


def main() -> None:
    smc, clusters, crowd = map(basic_letters, (smc_hand(), jayasree(), omniglot("malayalam")))
    untuned = [ink for ink in crowd if ink.writer in UNTUNED]
    sets = {"smc-hand": smc, "jayasree": clusters, "omniglot": crowd, "w08-w14": untuned}
    for method in SEGMENTERS:
        cut = partial(segment, method=method)
        rates = (f"{name} {segmentation_accuracy(map(cut, s)):.1%}" for name, s in sets.items())
        print(f"{method:34}", "; ".join(rates))

    native, folds = [(smc, clusters), (clusters, smc)], writer_folds(crowd, 4)
    print("\nUnseen writers")
    recognisers(native + folds)
    print("\nWriters mixed")
    recognisers(mixed_folds(crowd, 4))
    print("\nEarly prediction, by the shipped recipe refitted without the writers tested")
    print(f"The published strings allow a saving of {np.mean([*map(ideal_saving, STRINGS)]):.3f}")
    prediction("native", native, lambda training: fit(training, crowd))
    prediction("omniglot", folds, lambda training: fit(smc + clusters, training))
    gestures = read_ink(DATA / "ink" / "gestures.jsonl.gz")[::10]
    train = partial(PrimitiveAutomaton.train, settings=InkSettings())
    prediction("gestures, in real time", writer_folds(gestures, 2), train)
    for name, samples in (("omniglot", crowd), ("gestures", gestures)):
        more_samples(name, samples, (3, 10))
        agreement(name, samples)
    speed(crowd)


if __name__ == "__main__":
    main()
