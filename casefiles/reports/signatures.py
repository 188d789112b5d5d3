"""The report's section on signatures: each view, with its pictures by name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from casefiles.records import Examination
from casefiles.reports.illustrations import Illustrator
from casefiles.reports.pictures import jpeg_picture, plot_picture
from forensic.kinds import KINDS

if TYPE_CHECKING:
    from casefiles.explaining.signatures import SignatureView


@dataclass(frozen=True)
class SignatureSection:
    """`tiles` has the questioned signature first. `width_mm` is a tile's true width, if known."""

    number: int
    view: "SignatureView"
    tiles: Sequence[str]
    columns: int
    width_mm: float | None
    overlay: str
    departure: str | None
    range_plot: str | None
    along_path: str | None
    over_time: str | None


def signature_sections(
    examinations: Sequence[Examination],
    chosen: Iterable[tuple[int, int, str]],
    illustrator: Illustrator,
) -> list[SignatureSection]:
    """Of those `chosen`, as (examination, page, writer), that are of signatures."""
    sections = []
    for e, p, writer in sorted(chosen, key=lambda each: each[:2]):
        record, page = examinations[e], examinations[e].questioned[p]
        if KINDS[page.kind].by_specimens:
            from casefiles.explaining.signatures import view_signature

            if view := view_signature(illustrator.explainer, record, page, writer):
                sections.append(_section(record.number or e + 1, view, illustrator))
    return sections


def _section(number: int, view: "SignatureView", illustrator: Illustrator) -> SignatureSection:
    found, add = view.explanation, illustrator.add
    height, width = found.tiles[0].shape
    plots = (found.range_plot, found.along_path, found.over_time)
    return SignatureSection(
        number,
        view,
        [add(jpeg_picture(tile)) for tile in found.tiles],
        2 if width > 3.5 * height and len(found.tiles) < 11 else 3 if width > height else 4,
        found.mm_per_pixel and found.mm_per_pixel * width,
        add(jpeg_picture(found.overlay)),
        None if found.departure is None else add(jpeg_picture(found.departure)),
        *(add(plot_picture(png)) if png else None for png in plots),
    )
