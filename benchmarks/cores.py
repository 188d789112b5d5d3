"""Bulk enrolment on one core and on two, its memory, and the cost of resuming. Linux only.

python -m benchmarks.cores [WRITERS]
"""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.commands import Cost, run_command
from training.data import DATA


def main(count: int | None) -> None:
    cores = sorted(os.sched_getaffinity(0))[:2]
    writers = sorted((DATA / "pages" / "english" / "known").iterdir())[:count]
    if len(cores) < 2:
        raise SystemExit("This needs two cores.")
    with tempfile.TemporaryDirectory() as scratch:

        def enrol(label: str, lab: str, folders: list[Path], cores: list[int]) -> Cost:
            links = Path(tempfile.mkdtemp(dir=scratch))
            for folder in folders:
                (links / folder.name).symlink_to(folder.resolve())
            cost = run_command("enroll", links, "--lab", Path(scratch, lab), cores=cores)
            print(
                f"{label:<22} {len(folders):7} {cost.seconds:7.1f} {cost.cpu_seconds:7.1f} "
                f"{cost.megabytes:6.0f}",
                flush=True,
            )
            return cost

        print("enrolment              writers       s   CPU s     MB")
        enrol("a quarter, two cores", "quarter", writers[: max(2, len(writers) // 4)], cores)
        one = enrol("one core", "one", writers, cores[:1])
        two = enrol("two cores", "two", writers, cores)
        enrol("again, all enrolled", "two", writers, cores)
    print(f"Two cores are {one.seconds / two.seconds:.2f} times as fast as one.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else None)
