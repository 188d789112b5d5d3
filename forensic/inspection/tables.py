"""Measurements in millimetres where the file states a resolution, else in the page's own pixels."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from forensic.features.measurements import Ellipse, measure
from forensic.features.redundancy import Redundancy
from forensic.page import Writing
from forensic.segmentation import segment

Row = dict[str, Any]


class _Unit(NamedTuple):
    name: str
    per_pixel: float


def character_rows(writing: Writing) -> list[Row]:
    """Numbered in reading order, as in the pictures. `x` and `y` are pixels of the page as read."""
    unit, scale = _unit(writing)
    words = [(at, word) for at, line in enumerate(segment(writing).lines, 1) for word in line.words]
    places = [
        (line, number) for number, (line, word) in enumerate(words, 1) for _ in word.characters
    ]
    measures = measure(writing)
    kept = Redundancy().kept(measures)
    return [
        {"character": at + 1, "line": places[at][0], "word": places[at][1]}
        | _place(writing, *each.centroid)
        | _rounded(
            {
                f"width_{unit}": each.character.box.width * scale,
                f"height_{unit}": each.character.box.height * scale,
                "slant_degrees": each.slant,
                "entry_slope_degrees": each.entry_slope,
                "direction_degrees": each.direction,
                f"centroid_distance_{unit}": each.radius * scale,
                f"curvature_per_{unit}": each.curvature / scale,
                f"point_curvature_per_{unit}": each.point_curvature / scale,
            }
            | _ellipse(each.ellipse, _unit(writing))
        )
        | {"loops": len(each.loops), "redundant": not kept[at]}
        for at, each in enumerate(measures)
    ]


def loop_rows(writing: Writing) -> list[Row]:
    unit = _unit(writing)
    return [
        {"character": number}
        | _place(writing, loop.ellipse.x, loop.ellipse.y)
        | _rounded(
            {
                f"width_{unit.name}": loop.loop.box.width * unit.per_pixel,
                f"height_{unit.name}": loop.loop.box.height * unit.per_pixel,
                "aspect": loop.aspect,
                f"roundness_{unit.name}": loop.roundness * unit.per_pixel,
                "slant_degrees": loop.slant,
                "direction_degrees": loop.direction,
            }
            | _ellipse(loop.ellipse, unit)
        )
        for number, each in enumerate(measure(writing), 1)
        for loop in each.loops
    ]


def summary_rows(writing: Writing) -> list[Row]:
    """The median and quartiles of each measurement over the page. Dots and stops are left out."""
    unit, scale = _unit(writing)
    parts = segment(writing)
    letters = [
        each for each in measure(writing) if max(each.character.box[2:]) > parts.body_height / 2
    ]
    loops = [loop for each in letters for loop in each.loops]
    spacings = [
        np.median(np.interp(upper.centre[:, 0], *lower.centre.T) - upper.centre[:, 1])
        for upper, lower in pairwise(parts.lines)
    ]
    boxes = [[word.box for word in line.words] for line in parts.lines]
    gaps = [b.x - a.x - a.width for line in boxes for a, b in pairwise(line)]
    found: list[tuple[str, str, float, Any]] = [
        ("pen width", unit, scale, [writing.pen_width]),
        ("line spacing", unit, scale, spacings),
        ("gap between words", unit, scale, gaps),
        ("character height", unit, scale, [each.character.box.height for each in letters]),
        ("character width", unit, scale, [each.character.box.width for each in letters]),
        ("slant", "degrees", 1, [each.slant for each in letters]),
        ("curvature", f"1/{unit}", 1 / scale, [each.curvature for each in letters]),
        ("loop height", unit, scale, [each.loop.box.height for each in loops]),
        ("loop width over height", "", 1, [each.aspect for each in loops]),
        ("loop roundness", unit, scale, [each.roundness for each in loops]),
        ("loop slant", "degrees", 1, [each.slant for each in loops]),
    ]
    rows = []
    for name, shown_unit, factor, values in found:
        known = np.array(values, float)[np.isfinite(values)] * factor
        quartiles = np.percentile(known, (50, 25, 75)) if len(known) else [np.nan] * 3
        spread = dict(zip(("median", "lower_quartile", "upper_quartile"), quartiles, strict=True))
        rows.append(
            {"measurement": name, "unit": shown_unit, "count": len(known)} | _rounded(spread)
        )
    return rows


def _unit(writing: Writing) -> _Unit:
    if writing.mm_per_pixel:
        return _Unit("mm", writing.mm_per_pixel)
    # The scale at the middle of the page, since a photograph's perspective makes it vary.
    depth = writing.to_page[2] @ (writing.ink.shape[1] / 2, writing.ink.shape[0] / 2, 1)
    return _Unit("px", float(np.sqrt(abs(np.linalg.det(writing.to_page) / depth**3))))


def _place(writing: Writing, x: float, y: float) -> Row:
    across, down, depth = writing.to_page @ (x, y, 1)
    return {"x": round(across / depth), "y": round(down / depth)}


def _ellipse(ellipse: Ellipse, unit: _Unit) -> dict[str, float]:
    return {
        f"semi_major_{unit.name}": ellipse.semi_major * unit.per_pixel,
        f"semi_minor_{unit.name}": ellipse.semi_minor * unit.per_pixel,
        "ellipse_degrees": ellipse.angle,
    }


def _rounded(values: dict[str, float]) -> Row:
    return {key: float(f"{v:.3g}") if np.isfinite(v) else None for key, v in values.items()}
