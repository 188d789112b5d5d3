"""The shipped Kohonen codebooks of graphemes, one for each size that the study compares."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from recognition.arrays import Array
from recognition.kohonen import KohonenMap
from recognition.modelfile import ModelFile

KIND = "grapheme-codebooks"
PATH = Path(__file__).parents[2] / "models" / "graphemes.model"
SIDES = (2, 4, 7, 11, 16, 25, 50)


@dataclass(frozen=True, eq=False)
class Codebooks:
    """Descriptors are centred and projected on `basis` before a map is asked."""

    id: str
    centre: Array
    basis: Array
    maps: dict[int, KohonenMap]

    def project(self, descriptors: Array) -> Array:
        return (descriptors - self.centre) @ self.basis


@cache
def shipped_codebooks() -> Codebooks:
    model = ModelFile.load(PATH, KIND)
    arrays = {name: array.astype(np.float32) for name, array in model.arrays.items()}
    maps = {side: KohonenMap(arrays[f"map_{side}"]) for side in SIDES}
    return Codebooks(model.id, arrays["centre"], arrays["basis"], maps)
