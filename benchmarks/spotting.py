"""Keyword spotting on pages composed of real symbols: python -m benchmarks.spotting"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from recognition.arrays import Array
from recognition.ink.auto.distortion import distort
from recognition.ink.formats import read_ink
from recognition.ink.sample import Ink
from recognition.ink.spotting import Keywords, SearchScore, score_search, search_page
from training.data import DATA
from training.open_ink import jayasree, omniglot, smc_hand
from training.primitives import basic_letters

Stock = Mapping[str, Sequence[Ink]]
Word = tuple[str, ...]
KEYWORDS, LINE_WORDS = 20, 5


def stock_of(samples: Iterable[Ink]) -> Stock:
    stock = defaultdict(list)
    for sample in samples:
        stock[str(sample.label)].append(sample)
    return stock


def vocabulary(labels: Sequence[str], random: np.random.Generator) -> list[Word]:
    """The keywords, then as many other words, half of them a keyword with one symbol changed."""
    words: dict[Word, None] = {}
    while len(words) < 2 * KEYWORDS:
        word = random.choice(labels, random.integers(3, 6)).tolist()
        if len(words) >= 1.5 * KEYWORDS:
            word = list(list(words)[random.integers(KEYWORDS)])
            word[random.integers(len(word))] = str(random.choice(labels))
        words[tuple(word)] = None
    return list(words)


def composed(word: Word, stock: Stock, random: np.random.Generator, distorted: bool) -> Ink:
    """Symbols of height one, side by side, with the whole turned by a few degrees."""
    strokes: list[Array] = []
    left = 0.0
    for label in word:
        paths = [s[:, :2] for s in stock[label][int(random.integers(len(stock[label])))].strokes]
        paths = distort(paths, random) if distorted else paths
        low, extent = np.concatenate(paths).min(axis=0), np.ptp(np.concatenate(paths), axis=0)
        size = max(extent[1], extent[0] / 2.5) * random.uniform(0.9, 1.1)
        strokes += [(path - low) / size + (left, 0) for path in paths]
        left += extent[0] / size + random.uniform(0.05, 0.25)
    turn = random.normal(0, 0.05)
    middle = (left / 2, 0.5)
    return Ink(
        tuple((s - middle) @ [[1, turn], [-turn, 1]] + middle for s in strokes), "".join(word)
    )


def page_of(words: Sequence[Ink]) -> Ink:
    strokes: list[Array] = []
    left = 0.0
    for number, word in enumerate(words):
        line, place = divmod(number, LINE_WORDS)
        left = left if place else 0.0
        strokes += [stroke + np.array([left, 3.0 * line]) for stroke in word.strokes]
        left += max(stroke[:, 0].max() for stroke in word.strokes) + 1.4
    return Ink(tuple(strokes), " ".join(str(word.label) for word in words))


def report(name: str, runs: Sequence[tuple[list[Ink], list[Ink]]], distorted: bool = False) -> None:
    """Keywords are composed from each run's first samples, and the pages from its second."""
    random = np.random.default_rng(1)
    scores = defaultdict(list)
    split = []
    for run in runs:
        known, unseen = map(stock_of, run)
        words = vocabulary(sorted(known.keys() & unseen.keys()), random)
        written = [composed(word, unseen, random, distorted) for word in words * 2]
        written = [written[index] for index in random.permutation(len(written))]
        pages = [page_of(written[start : start + 20]) for start in range(0, len(written), 20)]
        for count in (1, 5):
            examples = [composed(w, known, random, distorted) for w in words[:KEYWORDS] * count]
            keywords = Keywords.enrol(examples)
            searched = [search_page(page, keywords) for page in pages]
            scores[count].append(score_search(searched, keywords.labels))
        split += [page.words == 20 for page in searched]
    print(f"{name} ({sum(split)} of {len(split)} pages split into the right number of words)")
    for count, found in scores.items():
        rates = np.array([(score.precision, score.recall) for score in found if score], float)
        precision, recall = np.nanmean(rates, axis=0)
        f1 = SearchScore(precision, recall).f1
        print(f"  examples {count}: precision {precision:.1%}, recall {recall:.1%}, F1 {f1:.1%}")


def main() -> None:
    gestures = read_ink(DATA / "ink" / "gestures.jsonl.gz")
    hands = [[ink for ink in gestures if ink.writer == f"s{n:02}"] for n in range(7, 12)]
    report("Gestures, same writer", [(hand[::2], hand[1::2]) for hand in hands])
    smc, clusters, crowd = map(basic_letters, (smc_hand(), jayasree(), omniglot("malayalam")))
    report("Native order, the other hand", [(smc, clusters), (clusters, smc)], distorted=True)
    hands = [[ink for ink in crowd if ink.writer == f"w{n:02}"] for n in range(8, 15)]
    others = [([ink for ink in crowd if ink not in hand], hand) for hand in hands[:3]]
    report("Omniglot, other writers", others)


if __name__ == "__main__":
    main()
