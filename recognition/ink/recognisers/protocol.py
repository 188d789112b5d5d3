"""What every ink recogniser offers."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Protocol, Self

from recognition.arrays import Array
from recognition.candidates import Recognition
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings

# Plain JSON values, and arrays: all that a model file can hold.
State = tuple[dict[str, Any], dict[str, Array]]


class Recogniser(Protocol):
    name: ClassVar[str]

    @property
    def labels(self) -> tuple[str, ...]:
        """Every label that it can answer."""
        ...

    @classmethod
    def train(cls, samples: Sequence[Ink], settings: InkSettings) -> Self:
        """Fit on samples that all have ink and a label; there are at least two labels."""
        ...

    def recognize(self, samples: Sequence[Ink], top: int = 5) -> list[Recognition]:
        """One answer a sample, in order, each with at most `top` candidates."""
        ...

    def state(self) -> State: ...

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        """The recogniser whose `state()` this is."""
        ...
