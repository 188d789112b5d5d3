"""Taking printed ruling off a page: lines, squares, margins, dashes and dots, at any tilt."""

import cv2

from forensic.cleaning.rules.dotted import dotted_rules
from forensic.cleaning.rules.rule import erase
from forensic.cleaning.rules.solid import solid_rules
from recognition.arrays import Array


def remove_rules(darkness: Array, faintest: float) -> tuple[Array, int]:
    """The page without its ruling, and how many rules were found.

    `darkness` is 0 on paper. Marks under `faintest` are taken for noise. Strokes that cross a rule
    are kept whole.
    """
    darkness = darkness.copy()
    dots, dotted = dotted_rules(darkness, faintest)
    across = solid_rules(darkness, faintest) + dotted[0]
    turned = cv2.transpose(darkness)
    down = solid_rules(turned, faintest) + dotted[1]
    if down:
        for rule in down:
            erase(turned, rule)
        darkness = cv2.transpose(turned)
    for rule in across:
        erase(darkness, rule)
    if len(across) >= 3:  # On a curled page, pieces are left that were too short to be sure of.
        for rule in solid_rules(darkness, faintest, like=across):
            erase(darkness, rule)
    if dots is not None:
        darkness[dots] = 0
    return darkness, len(across) + len(down)
