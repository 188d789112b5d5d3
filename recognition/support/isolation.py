"""Where decoders run. They are native code, which a damaged file can crash."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

# Calls a function that can be sent to another process on an argument. A crash is a `Crashed`.
Runner = Callable[[Callable[[Any], Any], Any], Any]

_runners: list[Runner | None] = []


class Crashed(Exception):
    """The process that was decoding has ended."""


@contextmanager
def decoding_through(runner: Runner | None) -> Iterator[None]:
    """Within the block, all threads of this process leave decoding to the runner, if any."""
    _runners.append(runner)
    try:
        yield
    finally:
        _runners.remove(runner)


def current_runner() -> Runner | None:
    return _runners[-1] if _runners else None
