"""One look at a page at one resolution: its ink, free of paper, desk and ruling."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.binarize import get_threshold, threshold_flat
from forensic.cleaning.marks import ink_depth, stray_marks
from forensic.cleaning.paper import darkness_of, flatten
from forensic.cleaning.rules import remove_rules
from forensic.cleaning.sheet import surroundings
from forensic.cleaning.strokes import Spacing, spacing_of
from forensic.page import Step
from recognition.arrays import Array

_PAPER_WINDOW = 31
_FAINTEST_RULE = 12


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


def survey(grey: Array, threshold: str = "auto", hidden: Array | None = None) -> Survey:
    """Whatever lies under the mask `hidden` is taken for paper."""
    steps = [Step("even out the lighting", {"window": _PAPER_WINDOW})]
    darkness, _, noise = darkness_of(flatten(grey, _PAPER_WINDOW))
    ground = surroundings(grey, darkness)
    if ground is not None:
        darkness[ground] = 0
        steps.append(Step("mask the desk or border", {"share": round(float(ground.mean()), 2)}))
    if hidden is not None:
        darkness[hidden] = 0
    darkness, rules = remove_rules(darkness, max(_FAINTEST_RULE, 3.5 * noise))
    if rules:
        steps.append(Step("remove ruling", {"rules": rules}))
    ink = (threshold_flat if threshold == "auto" else get_threshold(threshold))(255 - darkness)
    ink &= ~stray_marks(ink)
    steps.append(Step("separate ink from paper, specks and blots", {"threshold": threshold}))
    depth = ink_depth(darkness, ink)
    # Strokes keep their soft edges; everything else becomes paper.
    near = cv2.dilate(ink.view(np.uint8), None)
    shading, mottling = _paper_evenness(grey, ink)
    return Survey(
        darkness * near, ink, depth, shading, mottling, spacing_of(ink), rules, tuple(steps)
    )


def _paper_evenness(grey: Array, ink: Array) -> tuple[float, float]:
    """How much the paper beside the ink varies: over the whole page, and from place to place."""
    near = cv2.dilate(np.ascontiguousarray(ink[::4, ::4]).view(np.uint8), None) > 0
    if not near.any():
        return 0.0, 0.0
    paper = cv2.blur(cv2.dilate(grey[::4, ::4], np.ones((5, 5), np.uint8)), (3, 3))
    dim, bright = np.quantile(paper[near], [0.05, 0.95])
    local = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, np.ones((7, 7), np.uint8))[near]
    return float(1 - dim / max(bright, 1)), float(np.median(local / (paper[near] + 10.0)))
