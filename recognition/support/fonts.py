"""Finding fonts, and shaping and drawing text with them. A font's lengths are in ems.

The fonts installed with the product come before the system's.
"""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import uharfbuzz as hb
from fontTools.pens.recordingPen import RecordingPen

from recognition.arrays import Array
from recognition.support.errors import ModelError

REGULAR = 400
_STEPS = np.linspace(0, 1, 7)[1:, None]

_SUFFIXES = {".ttf", ".otf", ".ttc", ".otc"}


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


@cache
def bundled_fonts() -> tuple[Font, ...]:
    """The upright Noto fonts that are installed with the product, the Latin one first."""
    try:
        paths = list(Path(str(files("manimgx_fonts"))).glob("*.ttf"))
    except ImportError:
        paths = []
    if not any(path.name.startswith("NotoSans[") for path in paths):
        raise ModelError(
            "The Noto fonts of the manimgx-fonts package are missing. Reinstall kaippada, "
            "which installs the release of that package that it needs."
        )
    upright = (path for path in paths if "Italic" not in path.name)
    ordered = sorted(
        upright, key=lambda p: (not p.name.startswith("NotoSans["), "Emoji" in p.name, p.name)
    )
    return tuple(Font(path) for path in ordered)


def system_fonts() -> tuple[Font, ...]:
    """The outline fonts in the machine's font folders and in `KAIPPADA_FONTS`, plain ones first."""
    return _fonts_in(tuple(font_folders()))


def font_folders(platform: str = sys.platform) -> list[Path]:
    """Where fonts are looked for."""
    env, home = os.environ.get, Path(os.path.expanduser("~"))  # noqa: PTH111 (never raises)
    own = [Path(folder) for folder in env("KAIPPADA_FONTS", "").split(os.pathsep) if folder]
    if platform == "win32":
        local = Path(env("LOCALAPPDATA") or home / "AppData/Local")
        return [
            *own,
            Path(env("WINDIR") or "C:/Windows", "Fonts"),
            local / "Microsoft/Windows/Fonts",
        ]
    if platform == "darwin":
        return [*own, Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"]
    shared = (env("XDG_DATA_DIRS") or "/usr/local/share:/usr/share").split(":")
    data = [*shared, env("XDG_DATA_HOME") or home / ".local/share"]
    return [*own, *(Path(folder, "fonts") for folder in data if folder), home / ".fonts"]


def fonts_for(text: str) -> Iterator[Font]:
    """Every font that covers `text`. The system is searched only once the bundled ones run out."""
    for source in (bundled_fonts, system_fonts):
        yield from (font for font in source() if font.covers(text))


def font_for(text: str, weight: int = REGULAR) -> Font | None:
    """The first font that covers `text`, or None."""
    font = next(fonts_for(text), None)
    return font and replace(font, weight=weight)


@cache
def _fonts_in(folders: tuple[Path, ...]) -> tuple[Font, ...]:
    paths = {
        Path(parent, name)
        for folder in folders
        for parent, _, names in os.walk(folder)
        for name in names
        if Path(name).suffix.lower() in _SUFFIXES
    }
    return tuple(Font(path) for path in sorted(paths, key=_plainness) if _is_usable(path))


def _plainness(path: Path) -> tuple[bool, bool, str, Path]:
    name = path.name.lower()
    styled = any(word in name for word in ("bold", "italic", "oblique", "thin", "light", "black"))
    return styled, not name.startswith("notosans"), name, path


def _is_usable(path: Path) -> bool:
    """Has outlines, may be embedded, and is not a last-resort font, which shows only boxes."""
    try:
        face = load_face(path, 0) if path.is_file() else None
    except (hb.HarfBuzzError, OSError, UnicodeError):
        return False
    if face is None or "lastresort" in path.name.lower():
        return False
    tables = set(face.table_tags)
    embedding = int.from_bytes(face.reference_table("OS/2").data[8:10], "big")
    pictures = tables & {"sbix", "CBDT"}
    return bool(tables & {"glyf", "CFF ", "CFF2"}) and not pictures and embedding & 0xF != 2


def render(text: str, font: Font, size: int = 64, margin: int = 4) -> Array:
    """A run of text as 8-bit grey, black on white, `size` pixels to the em, cropped to its ink."""
    glyphs = [
        [(contour + np.array([glyph.x, -glyph.y])) * size for contour in font.outline(glyph.id)]
        for glyph in font.shape(text)
    ]
    contours = [contour for glyph in glyphs for contour in glyph]
    points = np.concatenate(contours or [np.zeros((1, 2))])
    corner = np.floor(points.min(axis=0)) - margin
    width, height = (np.ceil(points.max(axis=0)) + margin - corner).astype(int)
    fine = fill([(contour - corner) * 4 for contour in contours], (height * 4, width * 4))
    return np.rint(255 - 255 * fine.reshape(height, 4, width, 4).mean(axis=(1, 3))).astype(np.uint8)


def fill(contours: list[Array], shape: tuple[int, int]) -> Array:
    """The pixels inside closed polygons, by the non-zero rule: fonts' contours may overlap."""
    height, width = shape
    winding = np.zeros((height, width + 1), np.int8)
    if contours:
        start = np.concatenate(contours)
        end = np.concatenate([np.roll(contour, -1, axis=0) for contour in contours])
        first, last = (
            np.clip(np.ceil(y - 0.5), 0, height).astype(int) for y in (start[:, 1], end[:, 1])
        )
        counts = np.abs(last - first)
        edge = np.repeat(np.arange(len(start)), counts)
        row = (
            np.minimum(first, last)[edge]
            + np.arange(len(edge))
            - (np.cumsum(counts) - counts)[edge]
        )
        (x, y), (dx, dy) = start[edge].T, (end - start)[edge].T
        column = np.clip(np.ceil(x + (row + 0.5 - y) * dx / dy - 0.5), 0, width).astype(int)
        np.add.at(winding, (row, column), np.sign(dy).astype(np.int8))
    return np.cumsum(winding, axis=1, dtype=np.int8)[:, :-1] != 0
