"""Where signatures of known origin lay against five specimens' range, in public collections.

These are figures to print. No score or ratio depends on them. `python -m benchmarks.signatures`
measures them. About half of these signers were used to choose the settings.
"""

from typing import NamedTuple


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
