"""Turning and flipping standard writing, only on clear evidence."""

from dataclasses import replace

from forensic.cleaning.standard import Standard
from forensic.instructions import Instructions
from forensic.page import Step

FLIPPED = "flip a mirror image left to right"
# Real Bangla, which hangs from its line, scores down to -0.5 when it is upright.
_INVERTED, _FAMILIAR = -0.55, 0.3
_MIRRORED, _PERHAPS_MIRRORED = -0.35, -0.2
_LEAST_LINES = 0.7


def set_upright(standard: Standard, told: Instructions) -> Standard:
    """A page that lay level needs clear evidence to be turned; a sideways one must go one way."""
    enough = standard.lines > _LEAST_LINES and not standard.printed
    sideways = abs(standard.degrees) >= 45
    judged = told.turn is None and (sideways or enough)
    if judged and standard.lie.upright < (0 if sideways else _INVERTED):
        standard = upside_down(standard)
    if told.flip is None and enough and standard.lie.unmirrored < 0:
        flipped = _mirrored(standard)
        # Both readings are judged, so that what is only unfamiliar in them cancels.
        score = (standard.lie.unmirrored - flipped.lie.unmirrored) / 2
        if score < _MIRRORED and flipped.lie.upright > _FAMILIAR:
            return flipped
        if score < _PERHAPS_MIRRORED:
            return replace(standard, perhaps_mirrored=True)
    return standard


def upside_down(standard: Standard) -> Standard:
    view, ink = standard.view.upside_down(), standard.ink[::-1, ::-1].copy()
    return replace(standard, view=view, ink=ink, degrees=standard.degrees - 180)


def _mirrored(standard: Standard) -> Standard:
    view, ink = standard.view.mirrored().noting(Step(FLIPPED)), standard.ink[:, ::-1].copy()
    return replace(standard, view=view, ink=ink, degrees=-standard.degrees, mirrored=True)
