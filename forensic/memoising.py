"""Work on a page that several methods, or several variants of one, would otherwise repeat."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from forensic.page import Writing

Result = TypeVar("Result")


def once_per_writing(work: Callable[[Writing], Result]) -> Callable[[Writing], Result]:
    """Keep each result for as long as its `Writing` lives. A result must not refer to it."""
    results: WeakKeyDictionary[Writing, Result] = WeakKeyDictionary()

    @wraps(work)
    def remembered(writing: Writing) -> Result:
        if writing not in results:
            results[writing] = work(writing)
        return results[writing]

    return remembered
