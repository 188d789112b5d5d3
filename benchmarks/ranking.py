"""Top-1 of the default method on the labelled pages: as given, short, and in other pens.

python -m benchmarks.ranking [SET ...]
"""

import json
import sys
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from benchmarks.pages import described, page_paths, under
from forensic.cleaning import prepare
from forensic.loading import read_file, read_page
from forensic.methods import get_method
from forensic.methods.protocol import Known
from forensic.page import Entry, Page
from recognition.support.errors import UnsuitableError
from training.data import DATA

FRENCH = DATA / "pages" / "french"
_CONDITIONS = ("line", "pen", "pencil")
_LETTERS, _MOST_LINES = 15, 9


def few_letters() -> Iterator[tuple[str, Entry | None]]:
    """From the start, middle and end of the French lines in turn, by the source's own boxes."""
    for record in map(json.loads, (FRENCH / "lines.jsonl").read_text("utf-8").splitlines()):
        side, writer, name = record["file"].split("/")
        if side != "questioned":
            continue
        grey = read_page(read_file(FRENCH / record["file"]), name).grey
        lines = [line for line in record["lines"] if len(line["text"]) > 40][:_MOST_LINES]
        for number, line in enumerate(lines):
            left, top, width, height = line["box"]
            wanted = width * _LETTERS // sum(map(str.isalpha, line["text"]))
            left += (width - wanted) * (number % 3) // 2
            cut = grey[max(top - 4, 0) : top + height + 4, left : left + wanted]
            try:
                writing = prepare(Page(np.pad(cut, 20, constant_values=np.median(cut))))
                yield writer, get_method().describe(writing)
            except UnsuitableError:
                yield writer, None


def top_1(known: Known, asked: Sequence[tuple[str, Entry | None]]) -> str:
    """A page that is refused counts as a miss."""
    usable = [(writer, entry) for writer, entry in asked if entry]
    firsts = get_method().fit(known).scores([entry for _, entry in usable]).argmax(axis=1)
    hits = sum(known.writers[at] == writer for at, (writer, _) in zip(firsts, usable, strict=True))
    return f"{100 * hits / len(asked):.1f} of {len(asked)}"


def main(names: Sequence[str]) -> None:
    for name in names or ("english", "french", "arabic", "bangla", "malayalam"):
        enrolled, paths = described(page_paths(name, "known")), page_paths(name, "questioned")
        known = Known.of(list(enrolled.values()), [path.parent.name for path in enrolled])
        for condition in (None, *(() if name == FRENCH.name else _CONDITIONS)):
            found = described(paths, partial(under, condition) if condition else None)
            rate = top_1(known, [(path.parent.name, found.get(path)) for path in paths])
            print(f"| {name} | {condition or 'as given'} | {rate} |", flush=True)
        if name == FRENCH.name:
            print(f"| {name} | {_LETTERS} letters | {top_1(known, list(few_letters()))} |")


if __name__ == "__main__":
    main(sys.argv[1:])
