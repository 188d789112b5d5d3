"""Early prediction: naming a letter from a prefix of its primitives, before the pen lifts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from recognition.candidates import Candidate
from recognition.ink.primitives.automaton import PrimitiveAutomaton
from recognition.ink.primitives.examples import MOST_PRIMITIVES
from recognition.ink.primitives.features import Primitive, primitives_of
from recognition.ink.primitives.segmenters import combined_cuts
from recognition.ink.primitives.trace import live_trace
from recognition.ink.recognisers import load_recogniser
from recognition.ink.sample import Ink
from recognition.support.errors import ModelError

SHIPPED_MODEL = Path(__file__).parents[2] / "models" / "ink-primitives.model"
CONFIRMING_POINTS = 5
_POSSIBLE, _DECIDED = 0.01, 0.97


@dataclass(frozen=True)
class Prediction:
    """The letters that are still possible, best first, and the one that is left, if it is sure."""

    candidates: tuple[Candidate, ...] = ()
    decided: str | None = None
    primitives: str = ""


def predict_early(
    ink: Ink, automaton: PrimitiveAutomaton | None = None, top: int = 5
) -> Prediction:
    """What the ink so far may become, by default among the 44 basic Malayalam letters.

    Call it again with all of the symbol's points whenever there are more. It keeps no state, so a
    decision can be withdrawn. There are no candidates until one primitive is finished.
    """
    if not any(len(stroke) for stroke in ink.strokes):
        return Prediction()
    trace = live_trace(ink)
    cuts = [n for n in combined_cuts(trace.points) if n < len(trace.points) - CONFIRMING_POINTS]
    if not 1 < len(cuts) <= MOST_PRIMITIVES:
        return Prediction()
    prediction = predict_from(automaton or shipped_automaton(), primitives_of(trace, cuts), top)
    # While the letter's size is unknown, a first primitive cannot be told from a hook.
    return prediction if len(cuts) > 2 else replace(prediction, decided=None)


def load_automaton(path: Path) -> PrimitiveAutomaton:
    recogniser = load_recogniser(path)
    if not isinstance(recogniser, PrimitiveAutomaton):
        raise ModelError(
            f"{path}: a model of method '{recogniser.name}' cannot predict early. "
            f"Train one with --method {PrimitiveAutomaton.name}."
        )
    return recogniser


@cache
def shipped_automaton() -> PrimitiveAutomaton:
    return load_automaton(SHIPPED_MODEL)


def predict_from(
    automaton: PrimitiveAutomaton, primitives: Sequence[Primitive], top: int
) -> Prediction:
    found = automaton.read(primitives, top, pen_up=False)
    if found.rejection:
        return Prediction()
    decided = found.label if found.candidates[0].confidence >= _DECIDED else None
    return Prediction(possible(found.candidates), decided, str(found.details["primitives"]))


def possible(candidates: Sequence[Candidate]) -> tuple[Candidate, ...]:
    return tuple(candidate for candidate in candidates if candidate.confidence >= _POSSIBLE)
