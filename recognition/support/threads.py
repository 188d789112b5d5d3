"""One thread for BLAS and OpenCV.

Their pools gain little on the small pieces of a page, and spin while they wait, which on a busy
machine multiplies the CPU time. One thread also takes sums in the same order everywhere.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

# The libraries read these as they load.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "OPENCV_FOR_THREADS_NUM",
    ),
    "1",
)
_LOCK, _RESTORE = threading.RLock(), ExitStack()
_blocks = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """The settings are the whole process's, so they come back when the last open block ends."""
    global _blocks
    import cv2

    with _LOCK:
        if (threads := cv2.getNumThreads()) > 1:
            _RESTORE.callback(cv2.setNumThreads, threads)
            cv2.setNumThreads(1)
        for pool in _blas_pools(len(sys.modules)):
            if (threads := pool.num_threads or 1) > 1:
                _RESTORE.callback(pool.set_num_threads, threads)
                pool.set_num_threads(1)
        _blocks += 1
    try:
        yield
    finally:
        with _LOCK:
            _blocks -= 1
            if not _blocks:
                _RESTORE.close()


@lru_cache(maxsize=1)
def _blas_pools(modules: int) -> list[Any]:
    """Finding them takes milliseconds, and only an import brings another."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers


def is_alone() -> bool:
    """Whether this process surely has no other thread, of Python's or of a library's."""
    return sys.platform == "linux" and len(list(Path("/proc/self/task").glob("*"))) == 1
