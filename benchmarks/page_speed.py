"""The default method's cost beside keypoint SIFT on the same pages, and the time of each stage.

python -m benchmarks.page_speed [EVERY]     SIFT and the stages run on every nth page (default 8)
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cv2
from threadpoolctl import threadpool_limits

from benchmarks.commands import run_command
from forensic.cleaning import prepare
from forensic.loading import read_file, read_page
from forensic.methods import get_method
from training.data import DATA

ENGLISH = DATA / "pages" / "english"


def stage_seconds(paths: list[Path]) -> dict[str, float]:
    """Mean CPU time a page, on one thread."""
    spent: Counter[str] = Counter()
    method = get_method()
    sift = cv2.SIFT_create(contrastThreshold=0.01, edgeThreshold=40, enable_precise_upscale=True)

    def timed(stage: str, work: Callable[..., Any], *arguments: Any) -> Any:
        start = time.process_time_ns()
        result = work(*arguments)
        spent[stage] += time.process_time_ns() - start
        return result

    method.describe(prepare(read_page(read_file(paths[0]), "warm-up")))
    for path in paths:
        page = timed("decode", read_page, read_file(path), path.name)
        timed("describe", method.describe, timed("clean", prepare, page))
        timed("SIFT", sift.detectAndCompute, page.grey, None)
        timed("SIFT at its defaults", cv2.SIFT_create().detectAndCompute, page.grey, None)
    return {stage: total / 1e9 / len(paths) for stage, total in spent.items()}


def main(every: int) -> None:
    paths = sorted((ENGLISH / "known").glob("*/*.png"))
    cv2.setNumThreads(1)
    with threadpool_limits(1):
        seconds = stage_seconds(paths[::every])
    baseline = seconds["SIFT"]
    seconds["all three stages"] = sum(seconds[stage] for stage in ("decode", "clean", "describe"))
    with tempfile.TemporaryDirectory() as lab:
        enrol = run_command("enroll", ENGLISH / "known", "--lab", lab)
        questioned = min((ENGLISH / "questioned").glob("*/*.png"))
        cold = run_command("identify", questioned, "--lab", lab)
    seconds["enroll, whole process"] = enrol.cpu_seconds / len(paths)
    print("a page                 CPU ms  SIFT / this")
    for stage, time_taken in seconds.items():
        print(f"{stage:<22} {1000 * time_taken:6.0f} {baseline / time_taken:12.1f}")
    print(
        f"Cold identify among {len(paths)} writers: {cold.seconds:.2f} s, {cold.megabytes:.0f} MB."
    )
    print(f"--help: {run_command('--help').seconds:.2f} s.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 8)
