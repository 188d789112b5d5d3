"""How recognised symbols are printed, whether they came from a pen or a scan."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from recognition.candidates import Candidate

CONFUSED_KEYS = ("label", "taken_for", "count")


def candidates_json(candidates: Iterable["Candidate"]) -> list[dict[str, Any]]:
    return [{"label": each.label, "confidence": round(each.confidence, 4)} for each in candidates]


def candidates_text(candidates: Iterable["Candidate"]) -> str:
    return "   ".join(f"{each.label} {each.confidence:.2f}" for each in candidates)


def confused_json(pairs: Iterable[Sequence[object]]) -> list[dict[str, Any]]:
    return [dict(zip(CONFUSED_KEYS, pair, strict=True)) for pair in pairs]
