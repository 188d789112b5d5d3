"""Where signatures of known origin lay against five specimens' range, in public collections.

These are figures to print. No score or ratio depends on them. `python -m benchmarks.signatures`
measures them, on the signers who played no part in choosing the settings.
"""

from typing import NamedTuple


class PublicRates(NamedTuple):
    """`positions` has the shares of genuine and of simulated signatures at each position."""

    sets: str
    signers: int
    eer: float
    positions: dict[str, tuple[float, float]]


PUBLIC_RATES: dict[str, PublicRates] = {}
