"""The time and memory of a whole kaippada command, from a cold start."""

import os
import subprocess
import sys
import time
from collections.abc import Collection
from dataclasses import dataclass

# A process counts its parent's memory as its own starting peak, so a small one stands between.
_MEASURE = """
import resource, subprocess, sys
code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(code, used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


@dataclass(frozen=True)
class Cost:
    """`cpu_seconds` includes the workers; `megabytes` is the peak of the largest one process."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def run_command(*arguments: object, cores: Collection[int] | None = None) -> Cost:
    """Needs Linux or macOS, and Linux to be held to some `cores`."""
    command = [sys.executable, "-m", "casefiles", *map(str, arguments)]
    start = time.perf_counter()
    ran = subprocess.run(
        [sys.executable, "-S", "-c", _MEASURE, *command],
        capture_output=True,
        text=True,
        check=True,
        preexec_fn=(lambda: os.sched_setaffinity(0, cores)) if cores else None,
    )
    seconds = time.perf_counter() - start
    code, cpu, peak = ran.stdout.split()
    if code != "0":
        raise SystemExit(f"kaippada {arguments[0]} ended with {code}:\n{ran.stderr}")
    return Cost(seconds, float(cpu), int(peak) / 2 ** (20 if sys.platform == "darwin" else 10))
