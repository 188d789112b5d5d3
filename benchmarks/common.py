"""Where the public data sets are, and how work is timed."""

import os
import time
from collections.abc import Callable
from pathlib import Path

DATA = Path(os.environ.get("KAIPPADA_DATA", Path(__file__).parents[2] / "shared" / "data"))


def cpu_seconds(work: Callable[[], object]) -> float:
    """CPU time of this process, which other load on the machine disturbs less than the clock."""
    start = time.process_time()
    work()
    return time.process_time() - start
