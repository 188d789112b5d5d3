"""The grapheme scheme: small windows along the trace, their four features and their codebook."""

from collections.abc import Mapping
from dataclasses import dataclass

from forensic.features.graphemes import find_graphemes
from forensic.features.histograms import tally
from forensic.memoising import once_per_writing
from forensic.methods.published.by_character import SchemeByCharacter
from forensic.methods.published.codebooks import shipped_codebooks
from forensic.page import Writing
from forensic.segmentation import segment
from recognition.arrays import Array

HINGE_DIRECTIONS = (16, 24, 32)


@dataclass(frozen=True)
class GraphemeScheme(SchemeByCharacter):
    """`side` is the Kohonen map's, one of `codebooks.SIDES`; `directions` is the hinge's."""

    name = "grapheme"

    side: int = 11
    directions: int = 24

    @property
    def features(self) -> Mapping[str, int]:
        return {
            "codebook": self.side**2,
            "chain_code_pairs": 64,
            "stroke_direction": 80,
            "curvature": 48,
            "hinge": 2 * self.directions**2,
        }

    def cells(self, writing: Writing) -> Array:
        """The codebook's cell for each grapheme window."""
        return shipped_codebooks().maps[self.side].nearest(_projected(writing))

    def _by_character(self, writing: Writing) -> Mapping[str, Array]:
        graphemes = find_graphemes(writing)
        owners, count = graphemes.windows.owners, len(segment(writing).characters)
        return {
            "codebook": tally(owners, count, self.cells(writing), self.side**2),
            "chain_code_pairs": graphemes.chain_code_pairs(owners, count),
            "stroke_direction": graphemes.stroke_directions(owners, count),
            "curvature": graphemes.curvature(owners, count),
            "hinge": graphemes.hinge(owners, count, self.directions),
        }

    def _fitted_id(self) -> str:
        return shipped_codebooks().id


@once_per_writing
def _projected(writing: Writing) -> Array:
    return shipped_codebooks().project(find_graphemes(writing).descriptors())
