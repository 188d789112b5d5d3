"""From lifting the pen to seeing candidates, in Chromium: python -m benchmarks.pad"""

import tempfile
from functools import partial
from typing import Any

import numpy as np

from benchmarks.browser import workbench
from benchmarks.timing import cpu_seconds
from recognition.arrays import Array
from recognition.ink.reading.reader import read_text
from recognition.ink.sample import Ink
from recognition.scripts.inventory import SCRIPTS
from training.open_ink import omniglot

LINES, LETTERS, HEIGHT = 6, 8, 60

# Writes a stroke, and gives the milliseconds from its end to the frame that shows its candidates.
_WRITE = """async (points) => {
  const surface = document.querySelector(".surface");
  const { left, top } = surface.getBoundingClientRect();
  const send = (type, [x, y]) => surface.dispatchEvent(
    new PointerEvent(type, { pointerId: 1, clientX: left + x, clientY: top + y }));
  send("pointerdown", points[0]);
  for (const point of points) send("pointermove", point);
  const start = performance.now();
  send("pointerup", points.at(-1));
  await new Promise((changed) => new MutationObserver((_, watcher) => {
    watcher.disconnect();
    changed();
  }).observe(document.querySelector(".choices"), { childList: true }));
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now() - start;
}"""


def in_a_line(letters: list[Ink]) -> list[list[Array]]:
    """Each letter's strokes, side by side at one height."""
    placed, left = [], 20.0
    for letter in letters:
        points = np.concatenate(letter.strokes)[:, :2]
        corner, (width, height) = points.min(axis=0), np.ptp(points, axis=0)
        scale = HEIGHT / max(height, width / 1.5)
        placed.append([(s[:, :2] - corner) * scale + (left, 100) for s in letter.strokes])
        left += width * scale + 0.2 * HEIGHT
    return placed


def measure(page: Any, script: str) -> None:
    """The last stroke of each letter is timed, beside `read_text` alone on the same ink."""
    letters, random = omniglot(script), np.random.default_rng(0)
    waits, alone = np.zeros((2, LINES, LETTERS))
    read_text(letters[0], script)
    for line in range(LINES):
        strokes: list[Array] = []
        chosen = [letters[at] for at in random.choice(len(letters), LETTERS)]
        for count, letter in enumerate(in_a_line(chosen)):
            strokes += letter
            waits[line, count] = [page.evaluate(_WRITE, stroke.tolist()) for stroke in letter][-1]
            alone[line, count] = 1000 * cpu_seconds(partial(read_text, Ink((*strokes,)), script))
        page.get_by_role("button", name="Clear").click()
    for name, counts in (("1 to 4 letters", slice(0, 4)), ("5 to 8 letters", slice(4, 8))):
        median, slow = np.percentile(waits[:, counts], (50, 95))
        baseline = np.median(alone[:, counts])
        print(
            f"{script}, {name} on the pad: median {median:.0f} ms, 95% within {slow:.0f} ms; "
            f"read_text alone {baseline:.0f} ms of CPU (ratio {median / baseline:.1f})"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as lab, workbench(lab) as (browser, address):
        for script in SCRIPTS:
            page = browser.new_page()
            page.goto(f"{address}#pad?script={script}")
            page.wait_for_selector(".surface")
            measure(page, script)
            page.close()


if __name__ == "__main__":
    main()
