"""One look at a page at one resolution: its ink, free of paper, desk and ruling."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.binarize import _darkness as darkness_of
from forensic.cleaning.binarize import get_threshold, threshold_flat
from forensic.cleaning.marks import ink_depth, stray_marks
from forensic.cleaning.paper import flatten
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

    `clutter` is the darkness of what was left out beside the ink, as a share of `depth`.
    """

    darkness: Array
    ink: Array
    depth: float
    clutter: float
    spacing: Spacing | None
    rules: int
    steps: tuple[Step, ...]


def survey(grey: Array, threshold: str = "auto") -> Survey:
    steps = [Step("even out the lighting", {"window": _PAPER_WINDOW})]
    darkness, _, noise = darkness_of(flatten(grey, _PAPER_WINDOW))
    ground = surroundings(grey, darkness)
    if ground is not None:
        darkness[ground] = 0
        steps.append(Step("mask the desk or border", {"share": round(float(ground.mean()), 2)}))
    darkness, rules = remove_rules(darkness, max(_FAINTEST_RULE, 3.5 * noise))
    if rules:
        steps.append(Step("remove ruling", {"rules": rules}))
    ink = (threshold_flat if threshold == "auto" else get_threshold(threshold))(255 - darkness)
    ink &= ~stray_marks(ink)
    steps.append(Step("separate ink from paper, specks and blots", {"threshold": threshold}))
    depth = ink_depth(darkness, ink)
    # Strokes keep their soft edges; everything else becomes paper.
    near = cv2.dilate(ink.view(np.uint8), None)
    clutter = _clutter(darkness, near) / max(depth, 1)
    return Survey(darkness * near, ink, depth, clutter, spacing_of(ink), rules, tuple(steps))


def _clutter(darkness: Array, near: Array) -> float:
    wide = cv2.dilate(near, None)[::3, ::3]
    beside = darkness[::3, ::3][cv2.dilate(wide, np.ones((9, 9), np.uint8)) > wide]
    return float(np.quantile(beside, 0.85)) if len(beside) else 0.0
