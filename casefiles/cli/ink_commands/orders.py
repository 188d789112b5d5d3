"""`kaippada ink orders`."""

from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands import choices
from casefiles.cli.ink_commands.sample_loop import Place, SampleLoop
from casefiles.cli.output import finish
from recognition.support.errors import UnsuitableError, UsageError

if TYPE_CHECKING:
    from recognition.ink.sample import Ink


def orders(
    paths: options.Paths,
    model: choices.Model = None,
    order: Annotated[
        list[int] | None,
        typer.Option(
            "--order",
            metavar="N",
            min=1,
            max=7,
            help="Pick this order: once for all samples, or once for each. Default: list them.",
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Enter Ethiopic in two steps: write a base letter, then pick one of its seven orders."""
    from casefiles.ink_files.samples import chosen_recogniser
    from recognition.scripts.inventory import ethiopic_orders

    recogniser = chosen_recogniser(None if model else "ethiopic", model)
    if not any(map(ethiopic_orders, recogniser.labels)):
        raise UsageError(f"{model}: knows no Ethiopic base letter. Train it on some, such as ሀ.")

    def family(ink: "Ink") -> tuple[tuple[str, ...], float]:
        answer = recogniser.recognize([ink], 1)[0]
        if letters := ethiopic_orders(answer.label or ""):
            return letters, answer.candidates[0].confidence
        raise UnsuitableError(
            answer.rejection
            or f"It reads as {answer.label}, no base letter. Write the first order."
        )

    loop = SampleLoop(as_json)
    found: list[tuple[Place, tuple[str, ...], float, int]] = []
    picks = order or []
    for place, result in loop.results(paths, family):
        # A sample that failed still uses up its pick.
        found.append((place, *result, len(found) + loop.failures))
    if len(picks) > 1 and len(picks) != len(found) + loop.failures:
        raise UsageError(
            f"{len(picks)} orders for {len(found) + loop.failures} samples. "
            "Give --order once, or once for each sample."
        )
    for place, letters, confidence, position in found:
        letter = letters[picks[position % len(picks)] - 1] if picks else None
        listed = "   ".join(f"{number} {each}" for number, each in enumerate(letters, 1))
        record = {"orders": letters, "confidence": round(confidence, 4), "letter": letter}
        loop.show(place, record, letter or listed)
    finish(loop.failures)
