"""Finding fonts: those installed with the product, then the system's."""

import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path

import uharfbuzz as hb

from recognition.support.errors import ModelError
from recognition.support.fonts.font import REGULAR, Font, load_face

_SUFFIXES = {".ttf", ".otf", ".ttc", ".otc"}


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
