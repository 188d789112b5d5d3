"""Fuzz one of our parsers on Linux: python -m tests.fuzzing TARGET [--seconds N] [--first N]

Trials are numbered, and a number always gives the same file. A finding is any failure but a
refusal: another exception, a warning from arithmetic, a want of memory, or a trial that drags on.
"""

import argparse
import random
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from recognition.support.errors import KaippadaError
from tests.fuzzing.targets import TARGETS

_MEMORY = 3 * 2**30
_SLOW_SECONDS = 10


class TooSlow(BaseException):
    """No `except Exception` in the product can hide this."""


def _too_slow(*_):
    raise TooSlow


def trial(target, number, file):
    """Gives "read", "refused", or a finding: the exception and where it was raised."""
    signal.setitimer(signal.ITIMER_PROF, _SLOW_SECONDS)
    try:
        target(random.Random(number), file)
    except (Exception, TooSlow) as raised:
        error = raised
        while isinstance(error, KaippadaError) or type(error).__name__ == "Refusal":
            error = error.__cause__
        if error is not raised and not isinstance(error, MemoryError):
            return "refused"
        frames = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in frames if "site-packages" not in frame.filename][-1]
        return f"{type(error).__name__} at {last.filename}:{last.lineno}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def main():
    parser = argparse.ArgumentParser("python -m tests.fuzzing", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=180, help="of processor time")
    parser.add_argument("--first", type=int, default=0, help="the first trial's number")
    asked = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGPROF, _too_slow)
    warnings.simplefilter("ignore")
    warnings.simplefilter("error", RuntimeWarning)
    folder, counts = Path(tempfile.mkdtemp(prefix="fuzzing-")), Counter()
    print(f"The current trial and each finding are kept in {folder}", flush=True)
    while time.process_time() < asked.seconds:
        number, file = asked.first + counts.total(), folder / "current"
        outcome = trial(TARGETS[asked.target], number, file)
        if outcome not in ("read", "refused", *counts):
            print(f"{file.rename(folder / str(number))}: {outcome}", flush=True)
        counts[outcome] += 1
    print(f"{counts.total():,} trials: {dict(counts)}")
    sys.exit(bool(set(counts) - {"read", "refused"}))


if __name__ == "__main__":
    main()
