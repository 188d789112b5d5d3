"""A questioned signature against one signer's specimens: what is found, and how it is said."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from forensic.evidence.ratios import verbal as verbal_for_pages
from forensic.page import Piece, Twin
from forensic.signatures.copies import Superposition, copy_finder, figure_of, superpose
from forensic.signatures.record import SpecimenFinding
from forensic.signatures.signature import ON_MEDIUM, Signature
from forensic.signatures.specimens import (
    ADVISED_SPECIMENS,
    FEWEST_FOR_RANGE,
    Basis,
    Position,
    Specimens,
)

_NOTABLE_TURN = np.radians(20)
_UNLIKE_WIDTHS = 1.6

NO_POSITION = (
    "A copy or a tracing takes its form from its model, so its place against the specimens says "
    "nothing."
)
NOT_ALONE = (
    "What was measured may not be one signature alone, so its place against the specimens says "
    "nothing."
)
UNLIKE_PENS = (
    "The line of the questioned signature is much broader or finer than any specimen's: another "
    "pen, or a copy. That alone lowers the score of a genuine signature. Get specimens made alike."
)
DISGUISE = (
    "A signer who disguises their own signature, or signs when ill, hurried or ill at ease, can "
    "produce what looks like a simulation. This method cannot tell those apart."
)


class PublicRates(NamedTuple):
    """`positions` has the shares of genuine and of simulated signatures at each position.

    These are figures to print, from `python -m benchmarks.signatures`. No score or ratio depends on
    them. About half of these signers were used to choose the settings.
    """

    sets: str
    signers: int
    eer: float
    positions: dict[str, tuple[float, float]]


def _at_positions(*shares: tuple[float, float]) -> dict[str, tuple[float, float]]:
    return dict(zip(("within", "just outside", "far outside"), shares, strict=True))


PUBLIC_RATES = {
    "paper": PublicRates(
        "CEDAR, BHSig260 and SigComp2011",
        134,
        0.042,
        _at_positions((0.690, 0.011), (0.261, 0.090), (0.049, 0.899)),
    ),
    "tablet": PublicRates(
        "SVC2004 and SUSIG",
        70,
        0.019,
        _at_positions((0.736, 0.002), (0.205, 0.028), (0.059, 0.970)),
    ),
    "tablet without pressure": PublicRates(
        "SVC2004 and SUSIG",
        70,
        0.038,
        _at_positions((0.683, 0.0), (0.240, 0.029), (0.077, 0.971)),
    ),
}


def twins_of(asked: Piece, specimens: Sequence[Piece]) -> list[Twin]:
    """Those that it is a copy or perhaps a tracing of, the surest first. Every one is tried."""
    laid = [(_laid(each, asked), each) for each in specimens]
    laid.sort(key=lambda pair: (not pair[0].is_copy, -pair[0].share))
    return [
        Twin(each, say(found.share, f"the specimen {each.name}"), found.is_copy)
        for found, each in laid
        if (say := _superimposes if found.is_copy else _unusually_close if found.is_close else None)
    ]


def twins_among(questioned: Sequence[Piece]) -> dict[Piece, Twin]:
    holding, twins = copy_finder([each.entry for each in questioned]), {}
    for at, asked in enumerate(questioned):
        if copies := [other for other in holding(asked.entry) if other != at]:
            other = questioned[copies[0]]
            why = _superimposes(_laid(other, asked).share, f"the questioned signature {other.name}")
            twins[asked] = Twin(other, why, questioned=True)
    return twins


def _laid(model: Piece, on: Piece) -> Superposition:
    return superpose(figure_of(model.entry), figure_of(on.entry))


def finding_of(
    asked: Piece, used: Sequence[Piece], twin: Twin | None, without_imitation: float | None
) -> tuple[SpecimenFinding, list[str]]:
    """With the cautions. A copy has no place in the range, since that would read as support."""
    signature = Signature.of(asked.entry)
    specimens = Specimens.for_one(signature, [Signature.of(each.entry) for each in used])
    likeness = specimens.likeness(signature)
    position = specimens.position(likeness.score)
    low, high = [round(each, 4) for each in specimens.range] if specimens.range else (None, None)
    compared = [*used, twin.piece] if twin and not twin.questioned else used
    closest = max((_laid(each, asked) for each in compared), key=lambda s: (s.is_copy, s.share))
    found = SpecimenFinding(
        str(specimens.basis),
        tuple(each.place for each in used),
        used[int(likeness.match.pairwise.argmin())].place,
        position_statement(position, len(used), specimens.basis),
        position,
        low,
        high,
        tuple(used[at].place for at in specimens.misfits),
        {name: round(value, 3) for name, value in likeness.excess.items()},
        round(closest.share, 3),
        twin.piece.place if twin and not twin.questioned else None,
        twin.piece.place if twin and twin.questioned else None,
    )
    if twin or asked.entry.doubts or used[0].entry.doubts:
        found = replace(found, position=None, statement=NO_POSITION if twin else NOT_ALONE)
    elif without_imitation is not None:
        ratio = round(without_imitation, 2) + 0.0
        statement = f"{found.statement} {_against_other_signers(ratio)}"
        found = replace(found, statement=statement, log10_lr_other_signers=ratio)
    return found, list(_cautions(asked, used, specimens, likeness.match.turn))


def _cautions(
    asked: Piece, used: Sequence[Piece], specimens: Specimens, turn: float
) -> Iterator[str]:
    if (count := len(used)) < ADVISED_SPECIMENS:
        yield (
            f"There {'is only one specimen' if count == 1 else f'are only {count} specimens'}. "
            "Fewer than five do not show how much a signer varies, and errors are more frequent. "
            "Give at least five, written near the date of the questioned signature."
        )
    for at in specimens.misfits:
        yield (
            f"The specimen {used[at].name} does not fit the others. It may be another person's, or "
            "another form of the signature. It was used, and widens what passes as this signer's: "
            "check it, and withdraw it if its origin is in doubt."
        )
    if str(specimens.basis) not in ON_MEDIUM:
        yield f"Only what all the files record alike was compared ({specimens.basis})."
    if abs(turn) > _NOTABLE_TURN:
        yield f"The signature was turned by {abs(np.degrees(turn)):.0f} degrees to be compared."
    pens = [each.entry.capture.pen_width for each in (asked, *used) if each.entry.capture]
    if pens and not min(pens[1:]) / _UNLIKE_WIDTHS < pens[0] < max(pens[1:]) * _UNLIKE_WIDTHS:
        yield UNLIKE_PENS


def verbal(log10_lr: float) -> str:
    """The band of a ratio, for the signer against a simulator."""
    support, favours, _ = verbal_for_pages(log10_lr).partition(" to the proposition that ")
    if not favours:
        return support
    if log10_lr > 0:
        favoured = "the known writer wrote the questioned signature"
        against = "someone else simulated it"
    else:
        favoured = "someone else simulated the questioned signature"
        against = "the known writer wrote it in their usual way"
    return f"{support}{favours}{favoured}, rather than that {against}."


def position_statement(position: Position | None, count: int, basis: Basis) -> str:
    """Where a signature lies against the specimens, and how often those of known origin did."""
    if position is None:
        return (
            f"Fewer than {FEWEST_FOR_RANGE} specimens show no range of variation to set the "
            "signature against."
        )
    where = f"The signature lies {position} the range of variation of the {count} specimens."
    rates = PUBLIC_RATES.get(str(basis))
    if rates is None:
        return f"{where} How often that happens has not been measured for {basis}."
    genuine, simulated = (_share(each) for each in rates.positions[position])
    return (
        f"{where} In public collections ({rates.signers} signers, {ADVISED_SPECIMENS} specimens "
        f"each), {genuine} of genuine signatures and {simulated} of practised simulations lay "
        "there. These are other people's signatures, and the figures are not a likelihood ratio."
    )


def _superimposes(share: float, on: str) -> str:
    return (
        f"The signature superimposes on {on}: {share:.0%} of their lines coincide. No one signs "
        "twice so alike, so one is a copy or a tracing of the other, or both are of a third. The "
        "likeness gives no support to its being genuine. Examine the original documents."
    )


def _unusually_close(share: float, on: str) -> str:
    return (
        f"The signature lies unusually close on {on}: {share:.0%} of their lines coincide, which "
        "is rare between genuine signatures. It may be a tracing, so its likeness gives no "
        "support to its being genuine. Look at the overlay, and examine the original."
    )


def _against_other_signers(log10_lr: float) -> str:
    size = float(f"{10 ** abs(log10_lr):.2g}")
    return (
        "Against other people writing in their own way, with no attempt to imitate, the "
        f"calibration gives a ratio of {'1/' * (log10_lr < 0)}{size:g}. That says nothing about "
        "forgery: a simulation can reach the same figure."
    )


def _share(rate: float) -> str:
    return "under 1%" if rate < 0.01 else f"{rate:.0%}"
