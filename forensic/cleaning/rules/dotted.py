"""Finding dotted and dashed rules, and dot grids."""

import numpy as np

from forensic.cleaning.components import components
from forensic.cleaning.rules.rule import REACH, Rule, straight_lines
from recognition.arrays import Array


def dotted_rules(
    darkness: Array, faintest: float
) -> tuple[Array | None, tuple[list[Rule], list[Rule]]]:
    """Evenly spaced dots or dashes in a row: their pixels, and the rules across and down."""
    labels, boxes, centres = components(darkness > faintest)
    short, long = np.sort(boxes[:, 2:4], axis=1).T
    marks = np.flatnonzero((short <= REACH) & (long <= 4 * REACH) & (boxes[:, 4] > 1))
    # Printed dots come in many copies of one size; the dots and small letters of a hand do not.
    sizes = short[marks] * 100 + long[marks]
    marks = marks[np.bincount(sizes)[sizes] >= 10] if len(marks) < 400 else marks
    found: tuple[list[Rule], list[Rule]] = ([], [])
    if not 30 <= len(marks) <= 100_000:
        return None, found
    ruling = np.zeros(len(boxes), bool)
    for rules, axes in zip(found, ([0, 1], [1, 0]), strict=True):
        x, y = centres[marks][:, axes].T
        width, height = np.array(darkness.shape[::-1])[axes]
        votes = np.zeros((height, width), np.uint8)
        votes[np.rint(y).astype(int), np.rint(x).astype(int)] = 1
        free = np.ones(len(marks), bool)
        for slope, first in straight_lines(votes, 11, 1500):
            near = np.flatnonzero(np.abs(slope * x + first - y) < 3.5)
            if free[near].sum() < max(12, 0.7 * len(near)):
                continue
            near = near[np.argsort(x[near])]
            gaps = np.diff(x[near])
            spacing = _lower_middle(gaps)
            if (
                np.count_nonzero(np.abs(gaps - spacing) <= max(1.2, 0.06 * spacing)) / len(gaps)
                < 0.65
            ):
                continue
            areas = boxes[marks[near], 4]
            near = near[areas <= 2 * np.median(areas) + 2]  # Small letters sit on the line too.
            free[near] = False
            ruling[marks[near]] = True
            if spacing < 4 * np.median(long[marks[near]]):  # Close enough to join letters up.
                columns = np.arange(width)
                thickness = np.median(boxes[marks[near], 4] / long[marks[near]])
                centre = np.polyval(np.polyfit(x[near], y[near], 1), columns)
                rules.append(Rule(columns, centre, float(thickness) - 1, 255))
    return (ruling[labels] if ruling.any() else None), found


def _lower_middle(values: Array) -> float:
    """The 0.4 quantile. NumPy's own takes far longer, and print asks for thousands."""
    ordered, place = np.sort(values), 0.4 * (len(values) - 1)
    below = int(place)
    return float(ordered[below] + (ordered[below + 1] - ordered[below]) * (place - below))
