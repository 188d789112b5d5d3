"""A finite automaton over primitives: it accepts a symbol that spells a string of some label.

Its prefix tree has a chain of states for each way in which a letter is spelled.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition, ranked, softmax
from recognition.ink.primitives.alphabet import DIRECTION, REFERENCE, STRINGS
from recognition.ink.primitives.features import (
    Example,
    Primitive,
    cut_examples,
    cut_symbol,
    directions_of,
)
from recognition.ink.recognisers.protocol import State
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings

# The names of a fall, a rise and a level where no published letter was seen to name them better.
_PLAIN_LETTERS = "bac"
# How many examples the reference shape of a primitive counts for in each state that reads it.
_REFERENCE_WEIGHT = 2.0
_VARIANCE_FLOOR = 0.01
# A misfit counts by Student's t, so that one odd primitive does not outweigh all the rest.
_FREEDOM = 20.0
# Neighbouring primitives tell much the same, so their fits are discounted before they are added.
_DISCOUNT = 5.0
# The cost, in log odds, of a primitive too many or too few.
_SLIP = 2.0
# Ink of no known label is taken to misfit this much a primitive, and to be this rare.
_STRANGER_MISFIT, _STRANGER_PRIOR = 70.0, 0.05

EXAMPLES_PER_LABEL = 60


@dataclass(frozen=True)
class Node:
    """The state of one label after primitives of these directions, and their letters."""

    label: str
    directions: str
    spelling: str
    passes: int
    ends: int


@dataclass(frozen=True, eq=False)
class PrimitiveTree:
    """`means` has a row for each node; `whitening` a matrix for each direction."""

    nodes: Sequence[Node]
    means: Array
    whitening: Array
    examples: Mapping[str, int]

    @classmethod
    def fit(cls, examples: Sequence[Example]) -> Self:
        seen: dict[tuple[str, str], list[Primitive]] = defaultdict(list)
        ends: dict[tuple[str, str], int] = defaultdict(int)
        totals: dict[str, int] = defaultdict(int)
        for example in examples:
            directions = directions_of(example.primitives)
            for count, primitive in enumerate(example.primitives, 1):
                seen[example.label, directions[:count]].append(primitive)
            ends[example.label, directions] += 1
            totals[example.label] += 1
        references = reference_shapes(examples)
        nodes, means = [], []
        spellings: dict[tuple[str, str], str] = {}
        residuals: dict[int, list[Array]] = defaultdict(list)
        for (label, directions), primitives in sorted(seen.items()):
            rows = np.array([_vector(primitive) for primitive in primitives])
            mean = rows.mean(axis=0)
            residuals[int(directions[-1])].append(rows - mean)
            shape = mean[: len(primitives[0].shape)]
            if REFERENCE.get(label, "").startswith(directions):
                letter = STRINGS[label][len(directions) - 1]
            else:
                letter = nearest_letter(shape, directions[-1], references)
            pull = _REFERENCE_WEIGHT / (_REFERENCE_WEIGHT + len(rows))
            shape += pull * (references.get(letter, shape) - shape)
            spelling = spellings.get((label, directions[:-1]), "") + letter
            spellings[label, directions] = spelling
            nodes.append(Node(label, directions, spelling, len(rows), ends[label, directions]))
            means.append(mean)
        whitening = [_whitening(residuals[direction], len(means[0])) for direction in range(3)]
        return cls(nodes, np.array(means, np.float32), np.array(whitening, np.float32), totals)

    def state(self) -> State:
        nodes = [[n.label, n.directions, n.spelling, n.passes, n.ends] for n in self.nodes]
        arrays = {"means": self.means, "whitening": self.whitening}
        return {"nodes": nodes, "examples": dict(self.examples)}, arrays

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        nodes = [Node(*node) for node in values["nodes"]]
        if len(nodes) != len(arrays["means"]):
            raise ValueError("each node needs a mean")
        return cls(nodes, arrays["means"], arrays["whitening"], values["examples"])

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node.label for node in self.nodes))

    def read(self, primitives: Sequence[Primitive], pen_up: bool) -> tuple[Array, Node]:
        """A confidence for each of `labels`, and the state that fits best.

        What the confidences lack of one is the share of ink of no known label.
        """
        parents, firsts, priors = self._links
        # The log odds of being in each state, against ink of no known label. The root is last.
        odds = np.append(np.full(len(self.nodes), -np.inf), 0.0)
        for primitive in primitives:
            rows, whitened = self._by_direction[int(primitive.direction)]
            offsets = whitened - _vector(primitive) @ self.whitening[int(primitive.direction)]
            closer = (_FREEDOM + _STRANGER_MISFIT) / (_FREEDOM + (offsets**2).sum(axis=1))
            gains = (_FREEDOM + offsets.shape[1]) / 2 * np.log(closer) / _DISCOUNT
            arriving = _skipping(odds, parents)[parents[rows]] + gains
            odds = odds - _SLIP
            odds[rows] = np.maximum(odds[rows], arriving)
        scores = (_skipping(odds, parents) if pen_up else odds)[:-1] + priors[int(pen_up)]
        by_label = np.append(np.maximum.reduceat(scores, firsts), np.log(_STRANGER_PRIOR))
        return softmax(by_label)[:-1], self.nodes[int(scores.argmax())]

    @cached_property
    def _links(self) -> tuple[Array, Array, Array]:
        """Each node's parent, each label's first node, and log shares that pass and end at each."""
        rows = {(node.label, node.directions): row for row, node in enumerate(self.nodes)}
        parents = [rows.get((node.label, node.directions[:-1]), -1) for node in self.nodes]
        firsts = np.sort(np.unique([node.label for node in self.nodes], return_index=True)[1])
        shares = np.array([(node.passes, node.ends) for node in self.nodes]).T
        shares = shares / [self.examples[node.label] for node in self.nodes]
        priors = np.log(shares, out=np.full(shares.shape, -np.inf), where=shares > 0)
        return np.array([*parents, -1]), firsts, priors

    @cached_property
    def _by_direction(self) -> list[tuple[Array, Array]]:
        directions = np.array([int(node.directions[-1]) for node in self.nodes])
        groups = [np.flatnonzero(directions == direction) for direction in range(3)]
        return [(rows, self.means[rows] @ self.whitening[n]) for n, rows in enumerate(groups)]


def _skipping(odds: Array, parents: Array) -> Array:
    """The odds when up to two primitives of the string may have gone unwritten."""
    for _ in range(2):
        odds = np.maximum(odds, odds[parents] - _SLIP)
    return odds


def reference_shapes(examples: Sequence[Example]) -> dict[str, Array]:
    """The mean shape of each published primitive, from the examples that were cut as published."""
    shapes = defaultdict(list)
    for example in examples:
        if directions_of(example.primitives) == REFERENCE.get(example.label):
            for letter, primitive in zip(STRINGS[example.label], example.primitives, strict=True):
                shapes[letter].append(primitive.shape)
    return {letter: np.mean(rows, axis=0) for letter, rows in sorted(shapes.items())}


def nearest_letter(shape: Array, direction: str, references: Mapping[str, Array]) -> str:
    return min(
        (letter for letter in references if DIRECTION[letter] == direction),
        key=lambda letter: float(np.linalg.norm(references[letter] - shape)),
        default=_PLAIN_LETTERS[int(direction)],
    )


def _vector(primitive: Primitive) -> Array:
    return np.concatenate([primitive.shape, primitive.place])


def _whitening(residuals: Sequence[Array], size: int) -> Array:
    rows = np.concatenate([np.zeros((1, size)), *residuals])
    covariance = rows.T @ rows / max(1, len(rows) - len(residuals))
    return np.linalg.cholesky(np.linalg.inv(covariance + _VARIANCE_FLOOR * np.eye(size)))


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
