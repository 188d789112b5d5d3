"""Turning and flipping standard writing, only on clear evidence."""

from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning.marks import half_height_mask
from forensic.cleaning.slant import slant_of
from forensic.cleaning.standard import Standard
from forensic.instructions import Instructions
from forensic.page import Step

FLIPPED = "flip a mirror image left to right"
# Real Bangla, which hangs from its line, scores down to -0.5 when it is upright.
_INVERTED, _FAMILIAR = -0.55, 0.3
_MIRRORED, _PERHAPS_MIRRORED = -0.35, -0.2
_LEAST_LINES = 0.7
_STEEP = 0.3  # A shear of about 17 degrees.


def set_upright(standard: Standard, told: Instructions) -> Standard:
    """A page that lay level needs clear evidence to be turned; a sideways one must go one way."""
    enough = standard.lines > _LEAST_LINES and not standard.printed
    sideways = abs(standard.degrees) >= 45
    judged = told.turn is None and (sideways or enough)
    if judged and standard.lie.upright < (0 if sideways else _INVERTED):
        standard = upside_down(standard)
    if told.flip is None and enough and standard.lie.unmirrored < 0:
        flipped = _mirrored(standard)
        score = _preference(standard, flipped)
        if score < _PERHAPS_MIRRORED and not _only_slanted(standard):
            if score < _MIRRORED and flipped.lie.upright > _FAMILIAR:
                return flipped
            return replace(standard, perhaps_mirrored=True)
    return standard


def upside_down(standard: Standard) -> Standard:
    view, ink = standard.view.upside_down(), standard.ink[::-1, ::-1].copy()
    return replace(standard, view=view, ink=ink, degrees=standard.degrees - 180)


def _preference(standard: Standard, flipped: Standard) -> float:
    """Both readings are judged, so that what is only unfamiliar in them cancels."""
    return (standard.lie.unmirrored - flipped.lie.unmirrored) / 2


def _only_slanted(standard: Standard) -> bool:
    """Whether the signs of a mirror go with the slant, for a mirror image seldom leans forward."""
    if (shear := slant_of(standard.ink)) < _STEEP:
        return False
    height, width = standard.ink.shape
    move, size = np.array([[1, shear, 0], [0, 1, 0]]), (width + round(shear * height), height)
    pixels = cv2.warpAffine(standard.view.pixels, move, size)
    view = replace(standard.view, pixels=pixels)
    erect = replace(standard, view=view, ink=half_height_mask(pixels))
    return _preference(erect, _mirrored(erect)) >= _PERHAPS_MIRRORED


def _mirrored(standard: Standard) -> Standard:
    view, ink = standard.view.mirrored().noting(Step(FLIPPED)), standard.ink[:, ::-1].copy()
    return replace(standard, view=view, ink=ink, degrees=-standard.degrees, mirrored=True)
