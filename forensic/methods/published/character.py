"""The character scheme: loops, direction, slant, curvature and size of each character."""

from collections.abc import Mapping
from dataclasses import dataclass

from forensic.features.distributions import character_distributions
from forensic.methods.published.by_character import SchemeByCharacter
from forensic.page import Writing
from recognition.arrays import Array


@dataclass(frozen=True)
class CharacterScheme(SchemeByCharacter):
    """With `by_points`, curvature is taken at a few spaced points and not all along the contour."""

    name = "character"

    by_points: bool = False

    @property
    def features(self) -> Mapping[str, int]:
        return {
            "loop_roundness": 8,
            "loop_slant": 9,
            "loop_aspect": 8,
            "loop_direction": 16,
            "direction": 96,
            "slant": 26,
            **({"point_curvature": 16} if self.by_points else {"curvature": 528}),
            "centroid_distance": 14,
            "elliptic": 33,
        }

    def _emphasis(self, feature: str) -> float:
        """Features of whole letters tell more of which letters were written than of the hand."""
        return {"curvature": 1.0, "direction": 0.5}.get(feature, 0.25)

    def _by_character(self, writing: Writing) -> Mapping[str, Array]:
        return character_distributions(writing)
