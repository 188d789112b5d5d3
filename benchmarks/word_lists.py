"""Loading and searching the largest word list, beside a plain scan of the same words."""

import random

from benchmarks.timing import cpu_seconds
from recognition.scripts.inventory import GRANTHA
from recognition.scripts.wordlist import find_words
from training.data import DATA

PATH = DATA / "words" / "sanskrit-devanagari.txt.gz"


def main() -> None:
    loading = cpu_seconds(lambda: find_words(PATH, GRANTHA))
    words = find_words(PATH, GRANTHA)
    assert words
    prefixes = [word[:3] for word in random.Random(0).sample(words.words, 1000)]
    words.completions(prefixes[0])
    scan = cpu_seconds(lambda: [word for word in words.words if word.startswith(prefixes[0])])
    print(f"{len(words):,} words load in {loading:.1f} s; one scan takes {scan * 1e3:.0f} ms")
    searches = {
        "prefix test": cpu_seconds(lambda: list(map(words.has_prefix, prefixes))),
        "ten completions": cpu_seconds(lambda: list(map(words.completions, prefixes))),
    }
    for name, seconds in searches.items():
        each = seconds / len(prefixes)
        print(f"{name}: {each * 1e6:.0f} µs, {scan / each:,.0f} times as fast as the scan")


if __name__ == "__main__":
    main()
