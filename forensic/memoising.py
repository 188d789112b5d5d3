"""Work on a page that several methods, or several variants of one, would otherwise repeat."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from forensic.page import Writing

Result = TypeVar("Result")


class once_per_writing(Generic[Result]):
    """Keep each result for as long as its `Writing` lives. A result must not refer to it."""

    def __init__(self, work: Callable[[Writing], Result]) -> None:
        update_wrapper(self, work)
        self._work = work
        self.results: WeakKeyDictionary[Writing, Result] = WeakKeyDictionary()

    def __call__(self, writing: Writing) -> Result:
        if writing not in self.results:
            self.results[writing] = self._work(writing)
        return self.results[writing]
