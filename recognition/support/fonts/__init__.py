"""Finding fonts, and shaping and drawing text with them."""

from recognition.support.fonts.drawing import fill, render
from recognition.support.fonts.finding import (
    bundled_fonts,
    font_folders,
    font_for,
    fonts_for,
    system_fonts,
)
from recognition.support.fonts.font import Font, Glyph

__all__ = [
    "Font",
    "Glyph",
    "bundled_fonts",
    "fill",
    "font_folders",
    "font_for",
    "fonts_for",
    "render",
    "system_fonts",
]
