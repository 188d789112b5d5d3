"""Laying out a chart's row: how large its cuttings are printed, and which share a line."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from casefiles.reports.cutting_pictures import Printed, upright_size
from casefiles.reports.pdf.graphics import Image
from casefiles.work_records import ChartRow, Cutting
from recognition.arrays import Array

# In millimetres.
GUTTER = 9 * 25.4 / 72  # Between the columns of a table.
_HEIGHT = 36
_NARROWEST = 24  # A caption needs this much.
_MOST_ENLARGEMENT = 12


@dataclass(frozen=True)
class Pictured:
    """`picture` names a picture, and `width` is its column's in millimetres."""

    cutting: Cutting
    picture: str
    width: float


@dataclass(frozen=True)
class Line:
    """`widths` are the columns' in millimetres, the last taking the room that is left."""

    cuttings: tuple[Pictured, ...]
    widths: tuple[float, ...]


@dataclass(frozen=True)
class LaidRow:
    """`known` is by writer. `enlargement` is None unless all the cuttings are at one true scale."""

    record: ChartRow
    questioned: tuple[Line, ...]
    known: dict[str, tuple[Line, ...]]
    enlargement: float | None


def laid_row(
    row: ChartRow, width: float, pixels_of: Callable[[Cutting], Array], add: Callable[[Image], str]
) -> LaidRow:
    """`width` is that of the page's text, in millimetres; each side has half."""
    side = (width - GUTTER) / 2
    room = side - 1
    largest = [min((room, _HEIGHT) / upright_size(each)) for each in row.cuttings]
    enlargement = _enlargement(row.cuttings, largest)
    sides: dict[str | None, list[Pictured]] = {}
    for at, (cutting, size) in enumerate(zip(row.cuttings, largest, strict=True)):
        if enlargement and cutting.pixels_per_mm:
            size = enlargement / cutting.pixels_per_mm[0]
        printed = Printed.of(cutting, pixels_of(cutting), size)
        for observation in row.observations:
            for arrow in observation.arrows:
                if arrow.cutting == at:
                    printed.draw_arrow(arrow, observation)
        column = max(upright_size(cutting)[0] * size + 0.1, min(_NARROWEST, room))
        pictured = Pictured(cutting, add(printed.image()), round(float(column), 2))
        sides.setdefault(cutting.writer, []).append(pictured)
    known = {writer: _lines(own, side) for writer, own in sides.items() if writer}
    return LaidRow(row, _lines(sides.get(None, ()), side), known, enlargement)


def _enlargement(cuttings: Sequence[Cutting], largest: Sequence[float]) -> float | None:
    """The greatest round one at which all fit, if every page has a scale and square pixels."""
    scales = [each.pixels_per_mm for each in cuttings if each.pixels_per_mm]
    if not scales or len(scales) < len(cuttings) or any(abs(x / y - 1) > 0.01 for x, y in scales):
        return None
    most = min(
        _MOST_ENLARGEMENT, *(s * across for s, (across, _) in zip(largest, scales, strict=True))
    )
    step = 0.5 if most >= 3 else 0.1
    return round(math.floor(most / step) * step, 1) or None


def _lines(pictured: Sequence[Pictured], width: float) -> tuple[Line, ...]:
    def spare(line: Sequence[Pictured]) -> float:
        return round(width - sum(each.width + GUTTER for each in line), 2)

    lines: list[list[Pictured]] = []
    for each in pictured:
        if lines and spare([*lines[-1], each]) >= -GUTTER:
            lines[-1].append(each)
        else:
            lines.append([each])

    def widths(line: Sequence[Pictured]) -> tuple[float, ...]:
        *others, last = (each.width for each in line)
        return *others, round(last + GUTTER + spare(line), 2)

    return tuple(Line(tuple(line), widths(line)) for line in lines)
