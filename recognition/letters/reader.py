"""What every letter method offers, and the table of methods."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Protocol, Self

from recognition.arrays import Array
from recognition.support.errors import UsageError

METHODS = {
    "auto": ("auto", "AutoReader"),
    "elm": ("published", "ElmReader"),
    "os-elm": ("published", "OnlineElmReader"),
    "dagsvm": ("published", "DagSvmReader"),
}
SCALINGS = ("ldpi", "linear")
DEEPEST_LEVEL = 4

Progress = Callable[[int, int], None]
State = tuple[dict[str, Any], dict[str, Array]]


@dataclass(frozen=True)
class LetterSettings:
    """How a `LetterModel` is trained. The "auto" method takes only the seed.

    Args:
        level: Depth of the division-point feature, 0 to 4. It gives 4**level points.
        scaling: Shape normalisation: "ldpi" (line density projection interpolation) or "linear".
        seed: Of the random numbers used in training.
    """

    level: int = 2
    scaling: str = "ldpi"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.scaling not in SCALINGS:
            raise UsageError(f"There is no scaling '{self.scaling}'. Choose ldpi or linear.")
        if not 0 <= self.level <= DEEPEST_LEVEL:
            raise UsageError(f"There is no level {self.level}. Give 0 to {DEEPEST_LEVEL}.")


class Reader(Protocol):
    """Inks are cropped boolean masks. Classes are numbered from 0, and each has a sample."""

    @classmethod
    def fit(
        cls, inks: Sequence[Array], classes: Array, settings: LetterSettings, progress: Progress
    ) -> Self: ...

    def confidences(self, inks: Sequence[Array]) -> Array:
        """A row per ink and a column per class; each row sums to one."""

    def state(self) -> State: ...

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self: ...


def get_reader(method: str) -> type[Reader]:
    if method not in METHODS:
        raise UsageError(f"There is no method '{method}'. Choose from {', '.join(METHODS)}.")
    module, name = METHODS[method]
    return getattr(import_module(f"recognition.letters.{module}"), name)
