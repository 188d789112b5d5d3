"""What is said of a signature's comparison, on the screen and in the report alike.

These are figures to print. No score or ratio depends on them. `python -m benchmarks.signatures`
measures them. About half of these signers were used to choose the settings.
"""

from typing import NamedTuple

from forensic.evidence.wording import verbal as verbal_for_pages
from forensic.signatures.specimens import ADVISED_SPECIMENS, FEWEST_FOR_RANGE, Basis, Position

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
    """`positions` has the shares of genuine and of simulated signatures at each position."""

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


def few_specimens(count: int) -> str:
    return (
        f"There {'is only one specimen' if count == 1 else f'are only {count} specimens'}. Fewer "
        f"than five do not show how much a signer varies, and errors are more frequent. Give at "
        "least five, written near the date of the questioned signature."
    )


def misfit(name: str) -> str:
    return (
        f"The specimen {name} does not fit the others. It may be another person's, or another "
        "form of the signature. It was used, and widens what passes as this signer's: check it, "
        "and withdraw it if its origin is in doubt."
    )


def superimposes(share: float, on: str) -> str:
    return (
        f"The signature superimposes on {on}: {share:.0%} of their lines coincide. No one signs "
        "twice so alike, so one is a copy or a tracing of the other, or both are of a third. The "
        "likeness gives no support to its being genuine. Examine the original documents."
    )


def unusually_close(share: float, on: str) -> str:
    return (
        f"The signature lies unusually close on {on}: {share:.0%} of their lines coincide, which "
        "is rare between genuine signatures. It may be a tracing, so its likeness gives no "
        "support to its being genuine. Look at the overlay, and examine the original."
    )


def against_other_signers(log10_lr: float) -> str:
    size = float(f"{10 ** abs(log10_lr):.2g}")
    return (
        "Against other people writing in their own way, with no attempt to imitate, the "
        f"calibration gives a ratio of {'1/' * (log10_lr < 0)}{size:g}. That says nothing about "
        "forgery: a simulation can reach the same figure."
    )


def _share(rate: float) -> str:
    return "under 1%" if rate < 0.01 else f"{rate:.0%}"
