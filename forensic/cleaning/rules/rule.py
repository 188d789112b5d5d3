"""One printed rule: where it may lie, and how to erase it."""

from dataclasses import dataclass

import cv2
import numpy as np

from recognition.arrays import Array

REACH = 10  # A rule is sought this many pixels to each side of the straight line that suggests it.


@dataclass(frozen=True)
class Rule:
    columns: Array
    centre: Array  # The rule's row at each column.
    thickness: float
    darkness: float


def straight_lines(votes: Array, least: int, most: int = 4000) -> Array:
    """Slope and first row of each line through at least `least` marked pixels, best first."""
    found = cv2.HoughLines(
        votes, 2, np.pi / 400, least, min_theta=np.pi / 4, max_theta=3 * np.pi / 4
    )
    distance, angle = np.empty((2, 0)) if found is None else found.reshape(-1, 2)[:most].T
    return np.column_stack([-np.cos(angle), distance]) / np.sin(angle)[:, None]


def band(centre: Array, reach: int, height: int) -> Array:
    offsets = np.arange(-reach, reach + 1)[:, None]
    return np.clip(np.rint(centre).astype(int) + offsets, 0, height - 1)


def erase(darkness: Array, rule: Rule) -> None:
    """Within the rule keep only ink that is darker than it, or that goes on from side to side."""
    height, width = darkness.shape
    half = rule.thickness / 2 + 0.9
    rows = band(rule.centre, int(np.ceil(half)), height)
    columns = np.broadcast_to(rule.columns, rows.shape)
    centre = np.broadcast_to(rule.centre, rows.shape)
    within = np.abs(rows - centre) <= half
    rows, columns, centre = rows[within], columns[within], centre[within]
    above, below = np.ceil(centre - half).astype(int) - 1, np.floor(centre + half).astype(int) + 1

    def beyond(side: Array, lean: float) -> Array:
        reached = np.rint(columns + lean * (side - rows)).astype(int)
        return darkness[np.clip(side, 0, height - 1), np.clip(reached, 0, width - 1)]

    crossing = np.max(
        [np.minimum(beyond(above, lean), beyond(below, lean)) for lean in (-1, -0.5, 0, 0.5, 1)],
        axis=0,
    )
    here = darkness[rows, columns]
    # A stroke that rests on the rule reaches a little way into it.
    resting = np.where(rows == above + 1, beyond(above, 0), 0)
    resting = np.where(rows == below - 1, beyond(below, 0), resting)
    darker = np.where(here > 1.25 * rule.darkness + 10, here, 0)
    darkness[rows, columns] = np.minimum(here, np.max([crossing, resting, darker], axis=0))
