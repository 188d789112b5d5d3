"""F-measure of each threshold on the DIBCO pages, by year and under changes, and its CPU time."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from benchmarks.timing import cpu_seconds
from forensic.cleaning.binarize import THRESHOLDS, binarize, sauvola, threshold_flat
from forensic.cleaning.paper import flatten
from forensic.loading import read_file, read_page
from recognition.arrays import Array
from training.data import DATA


def shadowed(grey: Array) -> Array:
    """Half the page in hard shadow, with a camera's noise."""
    light = np.where(np.arange(grey.shape[1]) > grey.shape[1] / 2, 0.4, 1.0)
    noise = np.random.default_rng(0).normal(0, 3, grey.shape)
    return (grey * light + noise).clip(0, 255).astype(np.uint8)


CHANGES: dict[str, Callable[[Array], Array]] = {
    "negative": np.invert,
    "shadowed": shadowed,
    "half size": lambda grey: cv2.resize(grey, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA),
    "double size": lambda grey: cv2.resize(grey, None, fx=2, fy=2),
}


def f_measure(ink: Array, truth: Array) -> float:
    """In per cent, at the size of the truth."""
    ink = cv2.resize(ink.astype(np.float32), truth.shape[::-1]) >= 0.5
    return float(200 * (ink & truth).sum() / (ink.sum() + truth.sum()))


def read(path: Path) -> Array:
    return read_page(read_file(path), path.name).grey


def main() -> None:
    paths = sorted((DATA / "binarization").glob("*_source.png"))
    pages = [read(path) for path in paths]
    truths = [read(path.with_name(path.name.replace("source", "target"))) < 128 for path in paths]
    years = np.array([path.name[5:9] for path in paths])

    def scores(method: str, change: Callable[[Array], Array]) -> Array:
        masks = (binarize(change(page), method) for page in pages)
        return np.array(list(map(f_measure, masks, truths)))

    for method in THRESHOLDS:
        plain = scores(method, np.asarray)
        cells = [f"all {plain.mean():.1f}", f"worst page {plain.min():.1f}"]
        cells += [f"{year} {plain[years == year].mean():.1f}" for year in np.unique(years)]
        cells += [f"{name} {scores(method, change).mean():.1f}" for name, change in CHANGES.items()]
        print(f"{method}: {', '.join(cells)}")

    def milliseconds(work: Callable[[Array], Array]) -> float:
        seconds = sum(cpu_seconds(partial(work, page)) for page in pages)
        return 1e9 * seconds / sum(page.size for page in pages)

    baseline = milliseconds(sauvola)
    for name, time in {
        "flatten and threshold_flat": milliseconds(lambda page: threshold_flat(flatten(page, 25))),
        "auto, whole": milliseconds(binarize),
    }.items():
        print(f"{name}: {time:.0f} ms a megapixel, {time / baseline:.1f} times Sauvola's")


if __name__ == "__main__":
    main()
