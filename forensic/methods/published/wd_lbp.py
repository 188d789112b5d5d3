"""WD-LBP as published: local binary patterns of every wavelet sub-band, averaged over 4 zones."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pywt

from forensic.methods.features.wavelet_patterns import BANDS, LEVELS, binary_patterns
from forensic.methods.published.scheme import Scheme2012, grid_zones
from forensic.page import Entry, Writing
from recognition.arrays import Array


@dataclass(frozen=True)
class WdLbp2012(Scheme2012):
    """The transform is decimated, and bare paper counts like any other place. Ours: 3 levels."""

    name = "wd-lbp-2012"

    wavelet: str = "db4"

    @property
    def features(self) -> Mapping[str, int]:
        return dict.fromkeys(BANDS, 256)

    def _rows(self, scanned: Writing) -> Array:
        return np.array(
            [
                np.concatenate([_pattern_shares(band) for band in _sub_bands(zone, self.wavelet)])
                for zone in grid_zones(scanned.grey, 2, 2)
            ]
        )

    def _entry(self, rows: Array, amount: float) -> Entry:
        zones = rows.astype(np.float32)
        return Entry(zones.mean(axis=0), zones[:0], amount)

    def _entry_settings(self) -> tuple[Any, ...]:
        return (self.wavelet,)


def _sub_bands(zone: Array, wavelet: str) -> list[Array]:
    """In the order of `BANDS`."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")  # A zone of one word is small.
        approximation, *levels = pywt.wavedec2(zone.astype(float), wavelet, level=LEVELS)
    return [*(band for details in reversed(levels) for band in details), approximation]


def _pattern_shares(band: Array) -> Array:
    """The histogram of LBP with P = 8 and R = 1 over the absolute coefficients."""
    # Rounded, or the patterns of even paper would be those of floating-point error.
    values = np.abs(band).round(3).astype(np.float32)
    height, width = values.shape
    places = np.mgrid[1 : max(1, height - 1), 1 : max(1, width - 1)].reshape(2, -1)[::-1].T
    return np.bincount(binary_patterns(values, places), minlength=256) / max(1, len(places))
