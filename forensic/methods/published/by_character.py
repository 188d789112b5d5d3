"""What the grapheme and character schemes share: counts by character, summed over zones."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from forensic.features.measurements import measure
from forensic.features.redundancy import Redundancy
from forensic.methods.published.scheme import Scheme
from forensic.page import Writing
from forensic.segmentation import segment
from forensic.segmentation.zones import line_zones
from recognition.arrays import Array


@dataclass(frozen=True)
class SchemeByCharacter(Scheme):
    redundancy: Redundancy = field(default_factory=Redundancy)

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        kept = self.redundancy.kept(measure(writing))
        members = np.vstack([kept, line_zones(segment(writing)) & kept]).astype(float)
        return {name: members @ rows for name, rows in self._by_character(writing).items()}

    def _by_character(self, writing: Writing) -> Mapping[str, Array]:
        """For each feature, a row of counts for each character."""
        raise NotImplementedError
