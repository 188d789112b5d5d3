"""Opening a page on the light table, and finding instances: python -m benchmarks.workbench

It reads the processor time of the browser, the server and its workers from Linux's /proc.
"""

import os
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.browser import workbench
from benchmarks.timing import cpu_seconds
from casefiles import Lab
from forensic.cleaning import prepare
from forensic.loading import read_page
from training.data import DATA

CASES = {
    "csafe": sorted((DATA / "pages/csafe").glob("*/*.png"))[:5],
    "malayalam": [
        DATA / "pages/malayalam/text" / name
        for name in ("mal2.jpg", "IMG_0448.jpg", "IMG_0448.HEIC", "mal1.jpg", "input.pdf")
    ],
}
_SEARCHES = 4
_PAINTED = """async () => {
  await Promise.all([...document.querySelectorAll("svg image")].map((image) => image.decode()));
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
}"""


def descendants_seconds() -> float:
    """The processor time of every process under this one, with that of those that have ended."""
    stats = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            stats[int(path.parent.name)] = path.read_text().rpartition(")")[2].split()
    family = {os.getpid()}
    while born := {pid for pid, stat in stats.items() if int(stat[1]) in family} - family:
        family |= born
    ticks = sum(int(each) for pid in family - {os.getpid()} for each in stats[pid][11:15])
    return ticks / os.sysconf("SC_CLK_TCK")


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds by the clock, and of processor time."""
    before, start = descendants_seconds(), time.perf_counter()
    work()
    return time.perf_counter() - start, descendants_seconds() - before


def tell(what: str, times: list[tuple[float, float]], baseline: list[float]) -> None:
    clock, used = np.median(times, axis=0)
    print(
        f"{what}: median {used:.2f} s of CPU (most {np.max(times, axis=0)[1]:.2f}), "
        f"{clock:.2f} s by the clock; {used / np.median(baseline):.1f} times the baseline's "
        f"{np.median(baseline):.2f} s"
    )


def lay(page: Any, place: int) -> None:
    before = page.locator("image.page").get_attribute("href")
    page.get_by_label("On the table").select_option(index=place)
    page.locator(f"image.page:not([href='{before}'])").wait_for()
    page.evaluate(_PAINTED)


def search(page: Any, point: tuple[float, float]) -> None:
    with page.expect_response("**/cases/instances"):
        page.mouse.click(*point)
    page.locator(".panel section .instance").first.wait_for()
    page.evaluate(_PAINTED)


def measure(page: Any, address: str, name: str, files: list[Path]) -> None:
    read = [partial(read_page, path.read_bytes(), path.name) for path in files]
    first = read[0]()
    writing = prepare(first)
    page.goto(f"{address}#cases?case={name}&step=table")
    times = [timed(partial(lay, page, place)) for place in range(1, len(files))]
    tell(f"{name}, a page on the light table", times, [*map(cpu_seconds, read[1:])])

    def open_charts() -> None:
        with page.expect_response("**/instances/prepare"):
            page.goto(f"{address}#cases?case={name}&step=charts")

    cleaning = [cpu_seconds(lambda: [prepare(each()) for each in read])]
    tell(f"{name}, readying {len(files)} pages", [timed(open_charts)], cleaning)
    page.get_by_role("button", name="Fit").click()
    box, strokes = page.locator("image.page").bounding_box(), np.argwhere(writing.ink)[:, ::-1]
    chosen = np.random.default_rng(0).choice(strokes, _SEARCHES)
    x, y, w = writing.to_page @ np.column_stack([chosen, np.ones(_SEARCHES)]).T
    points = np.column_stack([x / w, y / w]) * box["width"] / first.grey.shape[1]
    times = [timed(partial(search, page, (box["x"] + x, box["y"] + y))) for x, y in points]
    tell(f"{name}, instances on {len(files)} pages", times, cleaning)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cases = Lab(folder, jobs=1).cases
        for name, files in CASES.items():
            cases.new(name, examiner="Examiner")
            cases.add(name, files[0])
            cases.add(name, files[1:], writer="Suspect")
        with workbench(folder) as (browser, address):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(120_000)
            for name, files in CASES.items():
                measure(page, address, name, files)


if __name__ == "__main__":
    main()
