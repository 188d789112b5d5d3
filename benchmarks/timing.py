"""How work is timed."""

import time
from collections.abc import Callable


def cpu_seconds(work: Callable[[], object]) -> float:
    """CPU time of this process, which other load on the machine disturbs less than the clock."""
    start = time.process_time()
    work()
    return time.process_time() - start
