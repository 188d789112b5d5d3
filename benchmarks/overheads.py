"""What a cold start, thread pools and a second calibration cost, each against its own baseline.

python -m benchmarks.overheads [cold] [threads] [calibration]

Thread pools waste CPU time only while other work keeps the cores busy.
"""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

from benchmarks.timing import cpu_seconds
from casefiles.lab import Lab
from recognition.support import threads
from training.data import DATA

ENGLISH = DATA / "pages" / "english"
WRITERS = sorted((ENGLISH / "questioned").iterdir())[:12]
ASKED, KNOWN = min(WRITERS[0].iterdir()), ENGLISH / "known" / WRITERS[0].name
_AS_GUEST = "import sys; from casefiles.cli import main; main(sys.argv[1:])"


def _python(*arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])


def cold(folder: Path) -> dict[str, float]:
    """Called with arguments, `main` leaves its host's process alone, and so starts a new Python."""
    lab = Lab(folder, jobs=1)
    lab.enroll(KNOWN, writer="A")
    command = ("compare", ASKED, "--writer", "A", "--lab", folder, "--json")
    runs: dict[str, Callable[[], float]] = {
        "compare, with a decoder that starts afresh": partial(_python, "-c", _AS_GUEST, *command),
        "compare, from the command line": partial(_python, "-m", "casefiles", *command),
        "the same in a warm process": lambda: cpu_seconds(partial(lab.compare, ASKED, writers="A")),
    }
    rounds = [[run() for run in runs.values()] for _ in range(5)]
    return dict(zip(runs, map(min, zip(*rounds, strict=True)), strict=True))


def pools(folder: Path) -> dict[str, float]:
    if set(threads.ONE_THREAD) & set(os.environ):
        raise SystemExit(f"Unset {', '.join(threads.ONE_THREAD)} first.")
    lab = Lab(folder, jobs=1)
    report = partial(lab.report, lab.compare(ASKED, known=KNOWN), folder.with_suffix(".pdf"))
    report()
    seconds = {}
    for name, free in (("a report with BLAS's own threads", True), ("a report", False)):
        with patch.object(threads, "_blas_pools", lambda _: []) if free else nullcontext():
            seconds[name] = cpu_seconds(report)
    return seconds


def calibration(folder: Path) -> dict[str, float]:
    pages = {each.name: [min(each.iterdir()), ENGLISH / "known" / each.name] for each in WRITERS}
    lab = Lab(folder, jobs=1)
    return {
        "calibrating on 11 writers": cpu_seconds(
            partial(lab.calibrate, dict([*pages.items()][1:]))
        ),
        "again with a twelfth": cpu_seconds(partial(lab.calibrate, pages)),
    }


PARTS = {"cold": cold, "threads": pools, "calibration": calibration}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            found = PARTS[part](Path(scratch, "lab"))
        for what, spent in found.items():
            print(f"{what:<44}{spent:6.2f} s of CPU {spent / next(iter(found.values())):6.2f}")
