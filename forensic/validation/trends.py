"""How a rate moves with the number of writers."""

from collections.abc import Sequence

import numpy as np
from scipy import stats


def regression(counts: Sequence[int], rates: Sequence[float]) -> dict[str, float | None]:
    """The least-squares line of rate on count, with its analysis of variance.

    What the points cannot determine is None: F needs three points that are not all on the line.
    """
    x, y = np.array(counts, float), np.array(rates)
    spread = float(((x - x.mean()) ** 2).sum())
    slope = float((x - x.mean()) @ (y - y.mean())) / spread if spread else 0.0
    total, explained = float(((y - y.mean()) ** 2).sum()), slope**2 * spread
    residual, freedom = max(0.0, total - explained), max(0, len(x) - 2)
    ratio = explained / (residual / freedom) if freedom and residual > 1e-15 else None
    return {
        "slope": slope if spread else None,
        "intercept": float(y.mean() - slope * x.mean()) if spread else None,
        "r_squared": explained / total if total > 1e-15 else None,
        "ss_regression": explained,
        "ss_residual": residual,
        "df_residual": freedom,
        "f": ratio,
        "p": None if ratio is None else float(stats.f.sf(ratio, 1, freedom)),
    }


def variation(rates: Sequence[float]) -> float | None:
    """The coefficient of variation: the sample's standard deviation over its mean."""
    return float(stats.variation(rates, ddof=1)) if len(rates) > 1 and any(rates) else None
