"""The adapted SIFT scheme: mean and variance pooling of upright RootSIFT descriptors by zone."""

from collections.abc import Mapping
from dataclasses import dataclass

from forensic.features.keypoints import fused_keypoints
from forensic.methods.published.scheme import Scheme
from forensic.page import Writing
from recognition.arrays import Array


@dataclass(frozen=True)
class SiftScheme(Scheme):
    name = "sift"

    @property
    def features(self) -> Mapping[str, int]:
        return {"mean": 128, "spread": 128, "fine_mean": 128}

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        return fused_keypoints(writing)
