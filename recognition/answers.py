"""A recogniser's answers beside the true labels: top-k accuracy, its interval, and confusions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.candidates import Recognition
from recognition.metrics import confusion_matrix, rate_interval

NO_ANSWER = "(none)"


@dataclass(frozen=True, eq=False)
class LabelledAnswers:
    """One true label an answer, and its writer if known. Top-k rates ignore rejection."""

    truths: Sequence[str]
    answers: Sequence[Recognition]
    writers: Sequence[str | None] = ()

    def hits(self, k: int = 1) -> Array:
        """For each answer, whether the truth is among its first `k` candidates."""
        return np.array(
            [
                truth in [candidate.label for candidate in answer.candidates[:k]]
                for truth, answer in zip(self.truths, self.answers, strict=True)
            ]
        )

    def top(self, k: int = 1) -> float:
        return float(self.hits(k).mean())

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval of top-1, widened for one writer's symbols failing together."""
        groups = np.array(list(map(str, self.writers))) if self.writers else None
        return rate_interval(self.hits(), groups)

    @property
    def rejected(self) -> float:
        return float(np.mean([answer.label is None for answer in self.answers]))

    def confusion(self) -> tuple[list[str], Array]:
        """Labels, and counts with a row per true label and a column per first candidate."""
        truths, firsts = zip(*self.pairs(), strict=True)
        labels = sorted(set(truths)) + sorted(set(firsts) - set(truths))
        return labels, confusion_matrix(truths, firsts, labels)

    def confused_pairs(self, count: int = 10) -> list[tuple[str, str, int]]:
        """True label, the label taken for it, and how often; ties in alphabetical order."""
        return commonest_confusions(sorted(self.pairs()), count)

    def pairs(self, blank: str = NO_ANSWER) -> list[tuple[str, str]]:
        """Each true label with its first candidate, or with `blank` if there is none."""
        return [
            (truth, answer.candidates[0].label if answer.candidates else blank)
            for truth, answer in zip(self.truths, self.answers, strict=True)
        ]


def commonest_confusions(
    pairs: Sequence[tuple[str, str]], count: int
) -> list[tuple[str, str, int]]:
    """The unequal pairs with their counts, the commonest first; ties keep their order."""
    wrong = Counter(pair for pair in pairs if pair[0] != pair[1])
    return [(*pair, times) for pair, times in wrong.most_common(count)]
