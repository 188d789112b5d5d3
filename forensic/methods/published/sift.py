"""The SIFT scheme as published: standard descriptors, fused into 128 numbers in six zones."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.methods.published.scheme import Scheme2012, grid_zones
from forensic.page import Writing
from recognition.arrays import Array


@dataclass(frozen=True)
class Sift2012(Scheme2012):
    """Lowe's SIFT at OpenCV's defaults, each descriptor turned to its keypoint's orientation."""

    name = "sift-2012"

    @property
    def features(self) -> Mapping[str, int]:
        return {"descriptor": 128}

    def _rows(self, scanned: Writing) -> Array:
        sift = cv2.SIFT_create()
        paper = (~scanned.ink).view(np.uint8) * np.uint8(255)
        zones = (np.ascontiguousarray(zone) for zone in grid_zones(paper, 2, 3))
        found = (sift.detectAndCompute(zone, None)[1] for zone in zones)
        filled = [rows for rows in found if rows is not None and len(rows)]
        # Ours: descriptors are fused by their mean.
        return np.array([rows.mean(axis=0, dtype=float) for rows in filled])
