"""A finite automaton over primitives: it accepts a symbol that spells a string of some label."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from recognition.arrays import Array
from recognition.candidates import Recognition, ranked
from recognition.ink.primitives.examples import cut_examples, cut_symbol
from recognition.ink.primitives.features import Primitive, directions_of
from recognition.ink.primitives.tree import PrimitiveTree
from recognition.ink.recognisers.protocol import State
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings

EXAMPLES_PER_LABEL = 60


@dataclass(frozen=True)
class PrimitiveAutomaton:
    """All labels' chains are followed at once, and the best fitting of those that accept wins."""

    name: ClassVar[str] = "primitive-automaton"
    tree: PrimitiveTree

    @property
    def labels(self) -> tuple[str, ...]:
        return self.tree.labels

    @classmethod
    def train(cls, samples: Sequence[Ink], settings: InkSettings) -> Self:
        return cls(PrimitiveTree.fit(cut_examples(samples, EXAMPLES_PER_LABEL)))

    def recognize(self, samples: Sequence[Ink], top: int = 5) -> list[Recognition]:
        return [
            Recognition((), cut) if isinstance(cut, str) else self.read(cut, top, pen_up=True)
            for cut in map(cut_symbol, samples)
        ]

    def read(self, primitives: Sequence[Primitive], top: int, pen_up: bool) -> Recognition:
        """The labels that these primitives spell or, while the pen is down, begin to spell."""
        confidences, state = self.tree.read(primitives, pen_up)
        candidates = tuple(c for c in ranked(self.labels, confidences, top) if c.confidence)
        details = {"directions": directions_of(primitives)}
        if confidences.sum() < 0.5:
            reason = "Its primitives spell no known symbol. Write it as in training."
            return Recognition(candidates, reason, details)
        return Recognition(candidates, None, {**details, "primitives": state.spelling})

    def state(self) -> State:
        return self.tree.state()

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        return cls(PrimitiveTree.restore(values, arrays))
