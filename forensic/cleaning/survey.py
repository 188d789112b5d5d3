"""One look at a page at one resolution: its ink, free of paper, desk and ruling."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from forensic.cleaning.binarize import get_threshold, threshold_flat
from forensic.cleaning.marks import ink_depth, stray_marks
from forensic.cleaning.pale_ground import above_pale_ground
from forensic.cleaning.paper import darkness_of, flatten
from forensic.cleaning.rules import remove_rules
from forensic.cleaning.sheet import surroundings
from forensic.cleaning.strokes import Spacing, spacing_of
from forensic.page import Step
from recognition.arrays import Array

_PAPER_WINDOW = 31
_FAINTEST_RULE = 12


class Marks(NamedTuple):
    """Darkness below the paper, free of desk and ruling, and as it was with `everything`.

    Below `faintest` it is noise.
    """

    darkness: Array
    everything: Array
    faintest: float
    rules: int
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class Survey:
    """`darkness` is 0 away from the ink and about `depth` along a stroke.

    `shading` is `Capture.shading`; `mottling` is the like within a few letters' distance.
    """

    darkness: Array
    ink: Array
    depth: float
    shading: float
    mottling: float
    spacing: Spacing | None
    rules: int
    steps: tuple[Step, ...]
    marks: Marks


def marks_on(grey: Array, left_out: Array | None = None) -> Marks:
    """Wherever `left_out` is not 0 there is taken to be only paper."""
    steps = [Step("even out the lighting", {"window": _PAPER_WINDOW})]
    everything, _, noise = darkness_of(flatten(grey, _PAPER_WINDOW))
    darkness = everything if left_out is None else everything * (left_out == 0)
    if (ground := surroundings(grey, everything)) is not None:
        darkness = darkness * ~ground
        steps.append(Step("mask the desk or border", {"share": round(float(ground.mean()), 2)}))
    faintest = max(_FAINTEST_RULE, 3.5 * noise)
    unruled, rules = remove_rules(darkness, faintest)
    if (above := above_pale_ground(darkness, unruled, faintest)) is not None:
        steps.append(Step("remove a pale pattern"))
        unruled, rules = remove_rules(above, faintest)
    if rules:
        steps.append(Step("remove ruling", {"rules": rules}))
    return Marks(unruled, everything, faintest, rules, tuple(steps))


def survey(
    grey: Array,
    marks: Marks,
    threshold: str = "auto",
    keep: Array | None = None,
    restored: Array | None = None,
) -> Survey:
    """`keep` is the share of each pixel's darkness that a pen made, 0 to 255.

    Under the mask `restored`, every stroke is writing.
    """
    darkness, everything, _, rules, _ = marks
    steps = list(marks.steps)
    if keep is not None:
        darkness = cv2.multiply(darkness, keep, scale=1 / 255)
    strokes_of = threshold_flat if threshold == "auto" else get_threshold(threshold)
    ink = strokes_of(255 - darkness)
    ink &= ~stray_marks(ink)
    if restored is not None:
        # Thresholded by itself too, since it may have been lost for being faint.
        darkness = np.where(restored, everything, darkness)
        ink |= (strokes_of(255 - darkness) | strokes_of(255 - darkness * restored)) & restored
    steps.append(Step("separate ink from paper, specks and blots", {"threshold": threshold}))
    depth = ink_depth(darkness, ink)
    # Strokes keep their soft edges; everything else becomes paper.
    darkness = darkness * cv2.dilate(ink.view(np.uint8), None)
    shading, mottling = _paper_evenness(grey, ink)
    spacing = spacing_of(ink)
    return Survey(darkness, ink, depth, shading, mottling, spacing, rules, tuple(steps), marks)


def _paper_evenness(grey: Array, ink: Array) -> tuple[float, float]:
    """How much the paper beside the ink varies: over the whole page, and from place to place."""
    near = cv2.dilate(np.ascontiguousarray(ink[::4, ::4]).view(np.uint8), None) > 0
    if not near.any():
        return 0.0, 0.0
    paper = cv2.blur(cv2.dilate(grey[::4, ::4], np.ones((5, 5), np.uint8)), (3, 3))
    dim, bright = np.quantile(paper[near], [0.05, 0.95])
    local = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, np.ones((7, 7), np.uint8))[near]
    return float(1 - dim / max(bright, 1)), float(np.median(local / (paper[near] + 10.0)))
