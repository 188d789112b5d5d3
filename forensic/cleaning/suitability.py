"""Whether a page is fit for comparison, and what its result should be read with.

docs/figures/identification.md has the measurements behind the limits on amount and resolution.
"""

import numpy as np

from forensic.cleaning.standard import Standard
from forensic.cleaning.strokes import Spacing
from forensic.cleaning.survey import Survey
from forensic.page import Capture
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError

LEAST_LINES, FEW_LINES = 0.08, 0.7
LEAST_RESOLUTION, LOW_RESOLUTION = 2.5, 5.0
_BROAD_PEN = 6.0
# Pages of writing measured 6 and up on banding and at most 0.17 on mottling; most photographs of
# other things, under 4.5 or over 0.24.
_LEAST_BANDING, _CLEAR_BANDING = 4.5, 6.0
_PLAINLY_WRITTEN, _LOOSE_BANDING = 0.8, 1.5
_BLOTCHY, _MOST_MOTTLING = 0.11, 0.24

_TURN_OVER = "Check that the written side was scanned."
_NOT_WRITING = (
    "no lines of writing were found; it looks like noise or a picture of something else. "
    "Scan or photograph the document itself, or pick out the writing with a region."
)
_CLOGGED = (
    "the strokes have thickened and run together, as in a copy of a copy. "
    "Scan the original, or the earliest copy that there is."
)
PRINT = (
    "This looks like machine print, wholly or in part: many letters repeat exactly. "
    "Print says nothing of a writer; pick out any handwriting with a region."
)
FALSE_AXES = (
    "The file states unequal resolutions across and down, but the writing is not squashed, so they "
    "were ignored. Check its proportions in the cleaned picture."
)
SQUASHED = (
    "The page looks squashed to half in one direction, as a fax is, and was stretched back. "
    "Check its proportions in the cleaned picture."
)


def too_little(found: Survey) -> UnsuitableError:
    if found.rules >= 3:
        return UnsuitableError(f"the page is ruled but empty. {_TURN_OVER}")
    return UnsuitableError("there is too little writing to compare. Give a few words at the least.")


def require_strokes(found: Survey, grey: Array) -> Spacing:
    if found.spacing is not None and found.depth > 0:
        return found.spacing
    sample = grey[::8].astype(int)
    if not 0 < found.rules < 3 and np.abs(np.diff(sample)).sum() > 12 * sample.size:
        raise UnsuitableError(_NOT_WRITING)
    if found.rules >= 3 or found.ink.any():
        raise too_little(found)
    if np.count_nonzero(np.abs(sample[:, 2:] - sample[:, :-2]) > 80) > 0.0005 * sample.size:
        raise UnsuitableError(f"the page has marks, but none that look like writing. {_TURN_OVER}")
    state = "black" if np.median(sample) < 60 else "blank"
    raise UnsuitableError(f"the page is {state}. {_TURN_OVER}")


def require_lines(found: Survey, spacing: Spacing, banding: float, written: float) -> None:
    """Marks that plainly look `written` need less order: they may be single letters, far apart."""
    plain = written > _PLAINLY_WRITTEN and found.mottling < _BLOTCHY / 2 and _is_sparse(found)
    if banding < (_LOOSE_BANDING if plain else _LEAST_BANDING) or found.mottling > _MOST_MOTTLING:
        letters = np.count_nonzero(found.ink) / min(spacing.widths) / spacing.size / 5
        empty = found.mottling < _BLOTCHY and letters < (100 if found.rules >= 3 else 15)
        raise too_little(found) if empty else UnsuitableError(_NOT_WRITING)


def _is_sparse(found: Survey) -> bool:
    return bool(np.count_nonzero(found.ink) < 0.1 * found.ink.size)


def cautions(
    found: Survey, standard: Standard, capture: Capture, banding: float, written: float
) -> list[str]:
    """Warnings for a page that can be compared; raises UnsuitableError for one that cannot."""
    if standard.lines < LEAST_LINES:
        raise too_little(found)
    if found.mottling > _BLOTCHY and banding < 20 and capture.pen_width > 0.9 * _BROAD_PEN:
        raise UnsuitableError(_CLOGGED if written > _PLAINLY_WRITTEN else _NOT_WRITING)
    height = 2 * capture.resolution
    if capture.resolution < LEAST_RESOLUTION:
        raise UnsuitableError(
            f"the letters are only about {height:.0f} pixels high. Scan again at 300 dpi."
        )
    signs = {
        f"There is little writing, about {standard.lines:.1f} of a line, so the result is much "
        "less reliable than for a page.": standard.lines < FEW_LINES,
        f"The resolution is low: letters are about {height:.0f} pixels high, so the result is less "
        "reliable. Scan again at 300 dpi if you can.": capture.resolution < LOW_RESOLUTION,
        "The pen is very broad for the size of the writing and fills the letters in, so the result "
        "is less reliable.": capture.pen_width > _BROAD_PEN,
        "The marks hardly form lines. Check in the cleaned picture that only handwriting was "
        "taken.": banding < _CLEAR_BANDING,
        PRINT: standard.printed,
    }
    return [warning for warning, applies in signs.items() if applies]
