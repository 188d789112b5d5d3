"""A character trigram language model of the words of a list, with back-off smoothing."""

import math
from collections import Counter
from collections.abc import Sequence

START, END = "^^", "$"
_SAMPLE = 30_000
_ALPHABET = 64
_BACKING_OFF = 5


class WordShapes:
    """A trigram model of letters. Costs are negative natural logarithms of probabilities."""

    def __init__(self, words: Sequence[str]) -> None:
        text = "".join(START + word + END for word in words[:: len(words) // _SAMPLE + 1])
        self._counts = Counter({"": len(text)})
        for size in (1, 2, 3):
            self._counts.update(text[at : at + size] for at in range(len(text) - size + 1))
        self._counts["^"] //= 2  # Only the second mark of a start comes before a letter.
        self._costs: dict[str, float] = {}

    def step(self, trigram: str) -> float:
        """The cost of the third character after the first two."""
        if trigram not in self._costs:
            chance = 1 / _ALPHABET
            for gram in (trigram[2:], trigram[1:], trigram):
                seen, context = self._counts[gram], self._counts[gram[:-1]]
                chance = (seen + _BACKING_OFF * chance) / (context + _BACKING_OFF)
            self._costs[trigram] = -math.log(chance)
        return self._costs[trigram]

    def cost(self, marked: str, start: int = 2) -> float:
        """Of the characters from `start` on, in a text that begins with START."""
        return sum(self.step(marked[at - 2 : at + 1]) for at in range(start, len(marked)))
