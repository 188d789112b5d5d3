"""Long work, done in the background while the page asks how far it has come."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

from casefiles.records import PageResult
from recognition.support.errors import KaippadaError, UsageError

UNEXPECTED = (
    "Something unexpected went wrong. The window that started the workbench has the details."
)

_AT_ONCE = 2
_REMEMBERED = 50
_GRACE_SECONDS = 3.0


class _Stopped(Exception):
    pass


@dataclass
class Job:
    """`pages` grows as the work goes on; `result` is there once it is done."""

    number: int
    title: str
    state: Literal["running", "done", "failed", "stopped"] = "running"
    done: int = 0
    total: int = 0
    pages: list[PageResult] = field(default_factory=list)
    result: Any = None
    error: str | None = None
    stopping: bool = False

    def progress(self, done: int, total: int) -> None:
        self.done, self.total = done, total
        if self.stopping:
            raise _Stopped

    def standing(self, since: int = 0) -> dict[str, Any]:
        """The state is taken first, so a job that has ended comes with all its pages."""
        return {
            "job": self.number,
            "title": self.title,
            "state": self.state,
            "done": self.done,
            "total": self.total,
            "pages": self.pages[since:],
            "result": self.result,
            "error": self.error,
        }


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[int, Job] = {}
        self._numbers = count(1)
        self._turns = threading.Semaphore(_AT_ONCE)
        self._lock = threading.Lock()

    def start(self, title: str, work: Callable[[Job], Any]) -> Job:
        with self._lock:
            ended = [job.number for job in self._jobs.values() if job.state != "running"]
            for number in ended[:-_REMEMBERED]:
                del self._jobs[number]
            job = Job(next(self._numbers), title)
            self._jobs[job.number] = job
        # The lab survives a kill at any moment, so no job needs to hold up the end of the process.
        threading.Thread(target=self._run, args=(job, work), daemon=True).start()
        return job

    def get(self, number: int) -> Job:
        if job := self._jobs.get(number):
            return job
        raise UsageError(f"There is no job {number}. Only the last {_REMEMBERED} are remembered.")

    def running(self) -> list[Job]:
        with self._lock:
            return [job for job in self._jobs.values() if job.state == "running"]

    def stop_all(self) -> None:
        for job in self.running():
            job.stopping = True
        deadline = time.monotonic() + _GRACE_SECONDS
        while self.running() and time.monotonic() < deadline:
            time.sleep(0.05)

    def _run(self, job: Job, work: Callable[[Job], Any]) -> None:
        with self._turns:
            try:
                job.progress(0, 0)
                job.result = work(job)
                job.state = "done"
            except _Stopped:
                job.state = "stopped"
            except KaippadaError as error:
                job.error, job.state = str(error), "failed"
            except Exception:
                logging.getLogger(__name__).exception("%s failed.", job.title)
                job.error, job.state = UNEXPECTED, "failed"
