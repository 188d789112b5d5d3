"""The pad reads all its ink again after every stroke. Most of its shapes are then known already."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace

import numpy as np

from recognition.arrays import Array
from recognition.ink.auto.recogniser import AutoRecogniser
from recognition.ink.auto.shapes import ShapeModel

_MOST_CACHED = 4000


def with_shape_cache(recogniser: AutoRecogniser) -> AutoRecogniser:
    """The same recogniser, which describes no group of strokes twice."""
    parts = {part.name: getattr(recogniser.shapes, part.name) for part in fields(ShapeModel)}
    return replace(recogniser, shapes=_CachedShapes(**parts))


@dataclass(frozen=True, eq=False)
class _CachedShapes(ShapeModel):
    seen: dict[bytes, Array] = field(default_factory=dict)

    def embed(self, drawings: Sequence[Sequence[Array]]) -> Array:
        keys = [_key(strokes) for strokes in drawings]
        # A copy, since another thread may empty the memory meanwhile.
        found = {key: points for key in keys if (points := self.seen.get(key)) is not None}
        new = {key: each for key, each in zip(keys, drawings, strict=True) if key not in found}
        if new:
            found |= zip(new, super().embed(list(new.values())), strict=True)
        if len(self.seen) > _MOST_CACHED:
            self.seen.clear()
        self.seen.update(found)
        return np.array([found[key] for key in keys])


def _key(strokes: Sequence[Array]) -> bytes:
    return b"".join(hashlib.sha256(stroke.tobytes()).digest() for stroke in strokes)
