"""The document scheme by texture: local binary patterns in the wavelet domain."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forensic.methods.adapted.scheme import Scheme
from forensic.methods.features.wavelet_patterns import BANDS, wavelet_patterns
from forensic.page import Writing
from recognition.arrays import Array

WAVELETS = ("db4", "haar")


@dataclass(frozen=True)
class WaveletScheme(Scheme):
    name = "wd-lbp"

    wavelet: str = "db4"

    @property
    def features(self) -> Mapping[str, int]:
        return dict.fromkeys(BANDS, 256)

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        zones = wavelet_patterns(writing, self.wavelet)
        return {name: np.vstack([rows.sum(axis=0), rows]) for name, rows in zones.items()}
