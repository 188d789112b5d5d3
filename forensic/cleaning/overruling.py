"""The examiner's instructions, as masks and turns of a view."""

import cv2
import numpy as np

from forensic.cleaning.view import View
from forensic.instructions import Instructions, Outline
from recognition.arrays import Array


def erased_and_restored(instructions: Instructions, view: View) -> tuple[Array, Array]:
    """Two boolean masks of the view's shape. What lies outside a marked item counts as erased."""
    erase, restore = 1, 2
    drawn = np.zeros(view.pixels.shape, np.uint8)
    edits = [(_corners(each, view), restore) for each in instructions.restore]
    edits += [(_corners(each, view), erase) for each in instructions.erase]
    for corners, edit in sorted(edits, key=lambda pair: -cv2.contourArea(pair[0])):
        cv2.fillPoly(drawn, [corners], edit)
    if instructions.keep:
        inside = cv2.fillPoly(np.zeros_like(drawn), [_corners(instructions.keep, view)], 1)
        drawn[inside == 0] = erase
    return drawn == erase, drawn == restore


def within(outlines: tuple[Outline, ...], view: View) -> Array:
    drawn = np.zeros(view.pixels.shape, np.uint8)
    for outline in outlines:
        cv2.fillPoly(drawn, [_corners(outline, view)], 1)
    return drawn.view(bool)


def turned_as_told(view: View, instructions: Instructions) -> View:
    view = view.mirrored() if instructions.flip else view
    return view.turned((instructions.turn or 0) // 90)


def _corners(outline: Outline, view: View) -> Array:
    corners = np.array(outline)
    if view.to_page[2, :2].any():  # Far outside a photograph, a corner may lie past the horizon.
        frame = view.on_page(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * view.pixels.shape[::-1])
        corners = corners.clip(frame.min(axis=0), frame.max(axis=0))
    moved = cv2.perspectiveTransform(corners[None], np.linalg.inv(view.to_page))[0]
    return np.rint(moved.clip(-1e7, 1e7)).astype(np.int32)
