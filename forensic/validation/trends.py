"""How a rate moves with the number of writers."""

from collections.abc import Sequence

import numpy as np
from scipy import stats


def regression(counts: Sequence[int], rates: Sequence[float]) -> dict[str, float | None]:
    """The least-squares line of rate on count, with its analysis of variance.

    What the points cannot determine is None: F needs three points that are not all on the line.
    """
    x, y = np.array(counts, float), np.array(rates)
    line = stats.linregress(x, y) if np.ptp(x) else None
    total = float(y.var() * len(y))
    explained = float(line.slope**2 * x.var() * len(x)) if line else 0.0
    residual, freedom = max(0.0, total - explained), max(0, len(x) - 2)
    ratio = explained / (residual / freedom) if freedom and residual > 1e-15 else None
    return {
        "slope": float(line.slope) if line else None,
        "intercept": float(line.intercept) if line else None,
        "r_squared": explained / total if total > 1e-15 else None,
        "ss_regression": explained,
        "ss_residual": residual,
        "df_residual": freedom,
        "f": ratio,
        "p": float(line.pvalue) if line and ratio is not None else None,
    }


def variation(rates: Sequence[float]) -> float | None:
    """The coefficient of variation: the sample's standard deviation over its mean."""
    return float(stats.variation(rates, ddof=1)) if len(rates) > 1 and any(rates) else None
