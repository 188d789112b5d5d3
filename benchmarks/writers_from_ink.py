"""Top-1 for writers from ink, also with the questioned ink as other devices would record it."""

import zipfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from forensic.methods import get_method
from forensic.methods.protocol import Known
from forensic.page import Entry
from forensic.pen.opening import open_ink
from recognition.arrays import Array
from recognition.curves import arc_lengths, resample
from recognition.ink.formats import encode_ink, parse_ink, read_ink
from recognition.ink.sample import Ink
from recognition.support.errors import UnsuitableError
from training.data import DATA

METHOD = get_method("pen-fused")
Writers = dict[str, list[Ink]]
Device = Callable[[Array], Array]


def at_rate(factor: float) -> Device:
    """The same movement sampled `factor` times as often."""

    def record(stroke: Array) -> Array:
        steps = np.arange(len(stroke))
        wanted = np.append(np.arange(0, steps[-1], 1 / factor), steps[-1])
        return np.column_stack([np.interp(wanted, steps, column) for column in stroke.T])

    return record


def _by_distance(stroke: Array) -> Array:
    return resample(stroke, int(arc_lengths(stroke)[-1] / 4) + 2)


DEVICES: dict[str, Device] = {
    "as recorded": lambda stroke: stroke,
    "4 times the rate": at_rate(4),
    "half the rate": at_rate(1 / 2),
    "a third of the rate": at_rate(1 / 3),
    "a quarter of the rate": at_rate(1 / 4),
    "a point every 4 pixels": _by_distance,
    "units 40 times as fine": lambda stroke: stroke * 40 + 5000,
    "a grid twice as coarse": lambda stroke: np.round(stroke / 2),
    "0.7 of the rate, units 7.3 times as fine": lambda s: np.round(at_rate(0.7)(s) * 7.3),
}


def formulas() -> Writers:
    with zipfile.ZipFile(DATA / "ink" / "inkml-writers.zip") as archive:
        names = sorted(name for name in archive.namelist() if name.endswith(".inkml"))
        return {
            writer: [parse_ink(archive.read(name), name)[0] for name in own]
            for writer, own in groupby(names, lambda name: name.partition("/")[0])
        }


def letters(script: str) -> Writers:
    writers: Writers = {}
    for ink in read_ink(DATA / "ink" / "omniglot" / f"{script}.jsonl"):
        writers.setdefault(str(ink.writer), []).append(ink)
    return writers


def describe(samples: Sequence[Ink], device: Device = DEVICES["as recorded"]) -> Entry | None:
    recorded = [replace(ink, strokes=tuple(map(device, ink.strokes))) for ink in samples]
    try:
        return METHOD.describe(open_ink(encode_ink(recorded)[0], "sample")[1])
    except UnsuitableError:
        return None


def enrol(writers: Writers, size: int = 1) -> Known:
    """The first half of each writer's samples, `size` to a file."""
    pages = [
        (entry, writer)
        for writer, own in writers.items()
        for start in range(0, len(own) // 2, size)
        if (entry := describe(own[: len(own) // 2][start : start + size]))
    ]
    return Known.of([entry for entry, _ in pages], [writer for _, writer in pages])


def hits(known: Known, writers: Writers, size: int, device: Device) -> dict[str, list[bool]]:
    """Whether each full group from the second half ranks its writer first. A refusal is a miss."""
    scorer = METHOD.fit(known)

    def is_first(group: Sequence[Ink], writer: str) -> bool:
        entry = describe(group, device)
        return bool(entry and known.writers[scorer.scores([entry]).argmax()] == writer)

    return {
        writer: [
            is_first(own[start : start + size], writer)
            for start in range(len(own) // 2, len(own) - size + 1, size)
        ]
        for writer, own in writers.items()
    }


def show(title: str, results: Sequence[list[bool]]) -> None:
    flat = [hit for own in results for hit in own]
    print(f"{title:56} {sum(flat):3}/{len(flat):<3} {np.mean(flat):6.1%}", flush=True)


def main() -> None:
    writers, same = formulas(), DEVICES["as recorded"]
    known = enrol(writers)
    for name in ("as recorded", "a quarter of the rate", "a grid twice as coarse"):
        results = list(hits(known, writers, 3, DEVICES[name]).values())
        show(f"groups of three, {name}", results)
    show("single formulas", list(hits(known, writers, 1, same).values()))
    for script in ("malayalam", "grantha"):
        writers = letters(script)
        results = list(hits(enrol(writers, 99), writers, 10, same).values())
        show(f"Omniglot {script}, ten letters not among the known", results)


if __name__ == "__main__":
    main()
