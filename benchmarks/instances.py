"""How often the instances found, and the letter pairs suggested, are the letter that was sought."""

import zipfile
from collections import defaultdict
from functools import partial

import cv2
import numpy as np

from benchmarks.copied_texts import Labelled, label_at, labels
from benchmarks.timing import cpu_seconds
from forensic.cleaning import prepare
from forensic.explanation.instances import find_instances, pattern_at
from forensic.explanation.letter_pairs import letter_chart
from forensic.loading import read_file, read_page
from forensic.page import Page, Writing
from forensic.segmentation.cutting import page_box
from training.data import DATA

_FIRST = 5
_COMMON = "adeghlnorstu"
_CELL = 64
Text = tuple[Writing, list[Labelled], list[Labelled]]


def held_out() -> list[tuple[Text, Text]]:
    """Every second writer of two texts: their London letter, and their other page."""
    writers = [sorted(each.iterdir()) for each in sorted((DATA / "pages/csafe").iterdir())]
    found = []
    for paths in [each for each in writers if len(each) > 1][1::2]:
        writings = [prepare(read_page(read_file(path), path.name)) for path in paths[:2]]
        first, second = ((w, *labels(p, w)) for p, w in zip(paths, writings, strict=False))
        found.append((first, second))
    return found


def _on_page(writing: Writing, labelled: list[Labelled]) -> list[Labelled]:
    return [Labelled(each.text, page_box(writing, each.box), each.joined) for each in labelled]


def _latin(writers: list[tuple[Text, Text]]) -> None:
    right: dict[tuple[str, str], list[float]] = defaultdict(list)
    for at, (own, (asked, words, letters)) in enumerate(writers):
        common = [each for each in _on_page(asked, letters) if each.text in _COMMON]
        sought = [("the word 'and'", each) for each in _on_page(asked, words) if each.text == "and"]
        for each in np.random.default_rng(at).permutation(len(common))[:16]:
            sought.append(
                (f"a letter, {'joined' if common[each].joined else 'apart'}", common[each])
            )
        for what, each in sought:
            is_word = len(each.text) > 1
            pattern = pattern_at(asked, each.middle, whole_word=is_word)
            for whose, (known, *marked) in (("same", own), ("other", writers[at - 1][0])):
                truth = _on_page(known, marked[not is_word])
                found = find_instances(pattern, known, _FIRST) if pattern else []
                hits = sum(label_at(truth, one.box) == each.text for one in found)
                right[what, whose].append(hits / _FIRST)
    for (what, whose), shares in sorted(right.items()):
        print(f"{what}, {whose} writer: {np.mean(shares):.0%} of {_FIRST}, {len(shares)} searches")


def _malayalam(classes: int = 40) -> None:
    """Real letters of many writers, set out on one sheet, six of each."""
    random = np.random.default_rng(0)
    with zipfile.ZipFile(DATA / "characters/amrita.zip") as archive:
        files = defaultdict(list)
        for name in archive.namelist():
            if name.startswith("valid/") and name.endswith(".png"):
                files[name.split("/")[1]].append(name)
        chosen = random.permutation(sorted(files))[:classes]
        names = [name for each in chosen for name in random.permutation(files[each])[: _FIRST + 1]]
        names = random.permutation(names).tolist()
        sheet = np.full(((len(names) // 20 + 2) * 2 * _CELL, 21 * _CELL), 255, np.uint8)
        for at, name in enumerate(names):
            letter = cv2.imdecode(np.frombuffer(archive.read(name), np.uint8), 0)
            letter = cv2.resize(letter if letter.mean() > 127 else 255 - letter, (_CELL, _CELL))
            top, left = (2 * (at // 20) + 1) * _CELL, at % 20 * _CELL
            sheet[top : top + _CELL, left : left + _CELL] = letter
    writing, right = prepare(Page(sheet)), []
    for at in range(60):
        pattern = pattern_at(writing, (at % 20 * _CELL, (2 * (at // 20) + 1) * _CELL, _CELL, _CELL))
        middles = (
            [Labelled("", e.box).middle for e in find_instances(pattern, writing, _FIRST)]
            if pattern
            else []
        )
        found = [names[int(y // (2 * _CELL) * 20 + x // _CELL)] for x, y in middles]
        right.append(sum(each.split("/")[1] == names[at].split("/")[1] for each in found) / _FIRST)
    print(f"a Malayalam letter, mixed writers: {np.mean(right):.0%} of {_FIRST}, 60 searches")


def letter_pairs(writers: list[tuple[Text, Text]]) -> None:
    for whose, steps in (("same", [0]), ("other", [1, 2, 3])):
        right: dict[str, list[bool]] = defaultdict(list)
        for at, (_, (asked, _, letters)) in enumerate(writers):
            for known, _, theirs in (writers[at - step][0] for step in steps):
                chart = letter_chart(asked, [known], 6)
                for way, pairs in (("most", chart.most_alike), ("least", chart.least_alike)):
                    right[way] += [
                        label_at(letters, p.questioned.box).lower()
                        == label_at(theirs, p.known.box).lower()
                        for p in pairs
                    ]
        for way, same in right.items():
            print(f"{way} alike, {whose} writer: {np.mean(same):.0%} of {len(same)} pairs")


def main() -> None:
    writers = held_out()
    asked, words, _ = writers[0][1]
    pattern = pattern_at(asked, _on_page(asked, words)[2].middle, whole_word=True)
    assert pattern is not None
    for when in ("first", "next"):
        took = [cpu_seconds(partial(find_instances, pattern, w[0][0], 12)) for w in writers]
        print(f"{when} search of a cleaned page: {1e3 * np.mean(took):.0f} ms")
    page = read_page(read_file(path := next(DATA.glob("pages/csafe/*/*"))), path.name)
    print(f"cleaning a page: {1e3 * cpu_seconds(partial(prepare, page)):.0f} ms")
    _latin(writers)
    _malayalam()
    letter_pairs(writers)


if __name__ == "__main__":
    main()
