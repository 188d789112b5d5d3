"""Pictures for the browser. Workers make them, so no file can crash or hold up the server."""

import threading
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from casefiles.batch import Workers
from casefiles.records import Examination, Originals
from casefiles.workbench.explanation import Explanation, explain, task_of
from casefiles.workbench.pictures import Picture, Wanted, page_picture
from recognition.support.errors import InputError

THUMBNAIL_SIDE = 480
FULL_SIDE = 4800


class Renderer:
    def __init__(self, read: Originals) -> None:
        self._read = read
        # Apart, so that a page of thumbnails and a comparison do not wait for each other.
        self._for_pages, self._for_explanations = _Worker(), _Worker()
        self.thumbnail = lru_cache(512)(partial(self._picture, THUMBNAIL_SIDE))
        self.page = lru_cache(2)(partial(self._picture, FULL_SIDE))

    def explain(self, examination: Examination, questioned: int, writer: str) -> Explanation:
        task = task_of(examination, questioned, writer, self._read)
        return self._for_explanations.do(explain, task)

    def close(self) -> None:
        self._for_pages.close()
        self._for_explanations.close()

    def _picture(self, side: int, sha256: str, page: int) -> Picture:
        return self._for_pages.do(page_picture, Wanted(self._read(sha256), page, side))


class _Worker:
    """One process, started on first use and kept, which the server's threads take turns at."""

    def __init__(self) -> None:
        self._workers = Workers(jobs=1, isolate=True)
        self._turn = threading.Lock()

    def do(self, work: Callable[[Any], Any], item: Any) -> Any:
        with self._turn:
            [(_, outcome)] = self._workers.map(work, [item])
        if isinstance(outcome, InputError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._workers.__exit__()
