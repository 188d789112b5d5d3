"""What the report shows of the cleaning: marks coloured by what they were taken for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from casefiles.explaining.subject import identity
from casefiles.records import PageResult
from casefiles.reports.illustrations import Illustrator
from casefiles.reports.pictures import jpeg_picture
from forensic.cleaning.overlay import Key, separation_picture
from forensic.page import Page, Writing

_LONGEST = 1500
# The beginnings of the steps after which a known page is worth showing too.
_NOTABLE = ("set aside", "group the lines", "flip", "erase", "restore", "keep one ink")


@dataclass(frozen=True)
class Separated:
    """`picture` names a picture, and so does the first of each pair in `legend`: a swatch."""

    page: PageResult
    picture: str
    legend: tuple[tuple[str, Key], ...]


def separations(
    questioned: Sequence[PageResult],
    known: Sequence[PageResult],
    most: int,
    illustrator: Illustrator,
) -> dict[str, object]:
    """The pages from which something was set aside, or which hold several hands."""
    pages = {identity(page): page for page in (*questioned, *known) if _is_notable(page)}
    shown = [
        illustrator.explainer.once("separation", page, partial(_drawn, illustrator, page))
        for page in list(pages.values())[:most]
    ]
    return {"pages": [each for each in shown if each], "left_out": len(pages) - len(shown)}


def _is_notable(page: PageResult) -> bool:
    return page.status == "ok" and any(step.action.startswith(_NOTABLE) for step in page.steps)


def _drawn(illustrator: Illustrator, result: PageResult, page: Page, writing: Writing) -> Separated:
    picture, legend = separation_picture(page, writing, _LONGEST)
    swatches = [
        illustrator.add(jpeg_picture(np.full((8, 16, 3), key.rgb, np.uint8))) for key in legend
    ]
    return Separated(
        result, illustrator.add(jpeg_picture(picture)), tuple(zip(swatches, legend, strict=True))
    )
