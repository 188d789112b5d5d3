"""How one item's failure is kept from the rest of a batch."""

from collections.abc import Callable
from typing import Any, Protocol

from recognition.support.errors import InputError, KaippadaError


class Pending(Protocol):
    def result(self) -> Any: ...


class Backend(Protocol):
    """Somewhere that work is done. A result is whatever `attempt` gives."""

    @property
    def size(self) -> int:
        """How many items it works on at once."""

    def submit(self, work: Callable[[Any], Any], item: Any) -> Pending: ...

    def close(self) -> None: ...


def attempt(work: Callable[[Any], Any], item: Any) -> Any:
    """The result of the work, or its failure as a value."""
    try:
        return work(item)
    except KaippadaError as error:
        # A traceback would keep the page's pixels alive for as long as the error is held.
        return type(error)(*error.args)
    except MemoryError:
        return failure(item, "there was not enough memory. Try again with --jobs 1.")
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return failure(item, f"could not be processed ({cause}). Save it in another format.")


def crashed(item: Any) -> InputError:
    return failure(
        item,
        "the process reading it crashed or ran out of memory. The file may be damaged: "
        "save it again in another format.",
    )


def failure(item: Any, problem: str) -> InputError:
    return InputError(f"{getattr(item, 'name', 'An input')}: {problem}")
