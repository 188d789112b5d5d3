"""A font: text shaped into glyphs, and their outlines. Lengths are in ems."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import uharfbuzz as hb
from fontTools.pens.recordingPen import RecordingPen

from recognition.arrays import Array

REGULAR = 400
_STEPS = np.linspace(0, 1, 7)[1:, None]


class Glyph(NamedTuple):
    """A glyph placed on a line, y upwards. `cluster` is the index of its first character."""

    id: int
    cluster: int
    x: float
    y: float
    advance: float


@dataclass(frozen=True)
class Font:
    """One face of a font file. `weight` acts only on variable fonts (bundled: 400 to 700)."""

    path: Path
    index: int = 0
    weight: int = REGULAR

    @property
    def name(self) -> str:
        face = load_face(self.path, self.index)
        return face.get_name(hb.OTNameIdPredefined.FULL_NAME) or self.path.stem

    def covers(self, text: str) -> bool:
        """Whether every character has a glyph. Joiners and spaces need none."""
        glyph = _shaper(self).get_nominal_glyph
        return all(glyph(ord(char)) or char in "\u200c\u200d " for char in text)

    def shape(self, text: str, right_to_left: bool | None = None) -> tuple[Glyph, ...]:
        """The glyphs of a run in one script, from left to right."""
        if not text:
            return ()
        buffer = hb.Buffer()
        buffer.add_codepoints([ord(char) for char in text])
        # Left unset, the language would come from the machine's locale and change the glyphs.
        buffer.language = "und"
        if right_to_left is not None:
            buffer.direction = "rtl" if right_to_left else "ltr"
        buffer.guess_segment_properties()
        shaper = _shaper(self)
        # A ligature would make the "ff" of a hash look like one digit.
        hb.shape(shaper, buffer, {"liga": False} if text.isascii() else {})
        em, pen, glyphs = shaper.face.upem, 0, []
        for info, at in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            x, y = (pen + at.x_offset) / em, at.y_offset / em
            glyphs.append(Glyph(info.codepoint, info.cluster, x, y, at.x_advance / em))
            pen += at.x_advance
        return tuple(glyphs)

    def draw(self, glyph: int, pen: Any, x: float = 0, y: float = 0, size: float = 1) -> None:
        """Draw a glyph with a fontTools pen, y upwards, moved by (x, y) ems, `size` to the em."""
        shaper, recording = _shaper(self), RecordingPen()
        shaper.draw_glyph_with_pen(glyph, recording)
        em = shaper.face.upem
        for verb, points in recording.value:
            getattr(pen, verb)(*(((u / em + x) * size, (v / em + y) * size) for u, v in points))

    def outline(self, glyph: int) -> tuple[Array, ...]:
        """A glyph's closed contours as (n, 2) polygons, y downwards from the baseline."""
        return _outline(self, glyph)


@cache
def load_face(path: Path, index: int) -> Any:
    return hb.Face(hb.Blob.from_file_path(path), index)


@cache
def _shaper(font: Font) -> Any:
    shaper = hb.Font(load_face(font.path, font.index))
    shaper.set_variations({"wght": font.weight})
    return shaper


@lru_cache(maxsize=8192)
def _outline(font: Font, glyph: int) -> tuple[Array, ...]:
    recording = RecordingPen()
    font.draw(glyph, recording)
    contours: list[list[Array]] = []
    for verb, points in recording.value:
        if verb == "moveTo":
            contours.append([np.array(points)])
        elif points:
            controls = [contours[-1][-1][-1], *np.array(points)]
            while len(controls) > 1:  # de Casteljau
                controls = [a + (b - a) * _STEPS for a, b in pairwise(controls)]
            contours[-1].append(controls[0])
    return tuple(np.concatenate(parts) * (1, -1) for parts in contours)
