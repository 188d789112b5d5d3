"""Rebuild the automaton that early prediction uses: python -m training.primitives"""

from collections.abc import Iterable

from recognition.ink.primitives.alphabet import STRINGS
from recognition.ink.primitives.automaton import PrimitiveAutomaton, PrimitiveTree
from recognition.ink.primitives.features import cut_examples
from recognition.ink.primitives.prediction import SHIPPED_MODEL
from recognition.ink.recognisers import save_recogniser
from recognition.ink.sample import Ink
from training.open_ink import jayasree, omniglot, smc_hand

FITTED_ON = (
    "Omniglot (Lake, Salakhutdinov and Tenenbaum; MIT), smc-hand (Santhosh Thottingal; MIT) and "
    "Jayasree (Sachin Nandakumar; CC BY 4.0), with distorted copies"
)


def basic_letters(samples: Iterable[Ink]) -> list[Ink]:
    return [sample for sample in samples if sample.label in STRINGS]


def fit(native: list[Ink], crowd: list[Ink]) -> PrimitiveAutomaton:
    """The few letters in native stroke order weigh as much as the crowd's many."""
    examples = cut_examples(native, 70) + cut_examples(crowd, 70)
    return PrimitiveAutomaton(PrimitiveTree.fit(examples))


def main() -> None:
    automaton = fit(basic_letters(smc_hand() + jayasree()), basic_letters(omniglot("malayalam")))
    print(SHIPPED_MODEL.name, save_recogniser(automaton, SHIPPED_MODEL, FITTED_ON))


if __name__ == "__main__":
    main()
