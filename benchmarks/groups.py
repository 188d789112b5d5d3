"""How well a series is sorted by writer, and how well a stray specimen is noticed."""

import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from casefiles import Grouping, Lab
from casefiles.batch import Workers, walk
from casefiles.examining.choosing import Choice
from casefiles.examining.pieces import Read
from casefiles.examining.procedure import Procedure
from casefiles.examining.series import grouped
from casefiles.pages.processing import Request
from casefiles.store.database import Store
from forensic.kinds import KINDS
from forensic.kinds.scan import Scan
from forensic.page import Entry
from training.data import DATA

_DRAWS = 40


def _sets(name: str) -> tuple[list[Path], list[Path]]:
    """The writers' folders to calibrate on, and those of the series."""
    known, questioned = (
        sorted((DATA / "pages" / name / s).iterdir()) for s in ("known", "questioned")
    )
    if name == "english":
        return [each for each in known if each.name not in {q.name for q in questioned}], questioned
    series = {each.name for each in known[30:70]}
    return known[:30], [each for each in known + questioned if each.name in series]


def _writer(file: str) -> str:
    return Path(file).parent.name


def _pairs(made: Grouping) -> list[int]:
    """Pairs rightly joined, pairs joined, and pairs by one writer."""
    placed = [(page.group, _writer(page.file)) for page in made.pages if page.group]
    tallies = placed, [group for group, _ in placed], [_writer(page.file) for page in made.pages]
    return [sum(n * (n - 1) // 2 for n in Counter(each).values()) for each in tallies]


def measure(pages: Sequence[Read], choice: Choice) -> None:
    random, by_writer = np.random.default_rng(0), dict[str, list[Read]]()
    for each in pages:
        by_writer.setdefault(_writer(each[0].file), []).append(each)
    writers = list(by_writer.values())

    def sort(series: Sequence[Read], writer: str | None = None) -> Grouping:
        return grouped(series, choice, _Uncopied(), writer)

    def drawn(count: int) -> list[list[Read]]:
        return [writers[at] for at in random.permutation(len(writers))[:count]]

    def row(name: str, made: Sequence[Grouping]) -> None:
        right, joined, true = np.sum([_pairs(each) for each in made], axis=0)
        shares = right / max(joined, 1), right / true, 2 * right / (joined + true)
        size = np.mean([len(each.pages) for each in made])
        print(f"| {name} | {size:.0f} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |")

    print("| writers | pages | precision | recall | F |\n|---|---|---|---|---|")
    row(f"all {len(writers)}", [whole := grouped(pages, choice, KINDS["scan"], None)])
    for count in (20, 8, 3):
        row(str(count), [sort([p for own in drawn(count) for p in own]) for _ in range(_DRAWS)])
    print(f"{sum(page.group is None for page in whole.pages)} pages had no group")
    strangers = [sort([own[0] for own in drawn(10)]) for _ in range(_DRAWS)]
    print(
        f"10 pages by 10 writers: {sum(_pairs(s)[1] > 0 for s in strangers)} of {_DRAWS} joined any"
    )
    several = [at for at, own in enumerate(writers) if len(own) > 1]
    print("one writer's specimens agree:", Counter(sort(writers[at], "-").agree for at in several))
    mixed = (sort([*writers[at], writers[at - 1][0]], "-").agree for at in several)
    print("with another's page among them:", Counter(mixed))


class _Uncopied(Scan):
    """The whole series was searched for copies once, so its parts need not be."""

    def copy_finder(self, entries: Sequence[Entry]) -> Callable[[Entry], list[int]]:
        return lambda entry: []


def main(names: Sequence[str]) -> None:
    for name in names or ("english", "arabic"):
        population, series = _sets(name)
        with tempfile.TemporaryDirectory() as folder, Workers(1) as workers:
            record = Lab(folder, jobs=1).calibrate({each.name: each for each in population})
            print(f"{name}, calibrated on {record.validation['writers']} other writers")
            procedure = Procedure.of(Store(Path(folder)), workers, "scan", None, None)
            read = map(procedure.read, procedure.process(map(Request, walk(series))))
            measure([each for each in read if each[1]], procedure.choice)


if __name__ == "__main__":
    main(sys.argv[1:])
