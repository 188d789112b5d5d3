"""A picture that remembers where its pixels lie on the page, and what was done to it.

The examiner's instructions, which are in pixels of the page, become masks and turns of a view.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from forensic.instructions import Instructions, Outline
from forensic.page import Step
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class View:
    pixels: Array
    to_page: Array
    steps: tuple[Step, ...] = ()

    def noting(self, *steps: Step) -> "View":
        return replace(self, steps=(*self.steps, *steps))

    def page_pixels(self) -> float:
        """The side, in pixels of the page, of a square as large as the middle pixel here."""
        height, width = self.pixels.shape
        depth = self.to_page[2] @ (width / 2, height / 2, 1)
        return float(np.sqrt(abs(np.linalg.det(self.to_page) / depth**3)))

    def mm_per_pixel(self, dpi: tuple[float, float] | None) -> float | None:
        """Known for a flat scan with a stated resolution; 72 and 96 dpi are software defaults."""
        if dpi is None or max(dpi) < 99 or self.to_page[2, :2].any():
            return None
        return float(25.4 * self.page_pixels() / np.sqrt(dpi[0] * dpi[1]))

    def on_page(self, points: Array) -> Array:
        """Where these (x, y) lie on the page as read."""
        return cv2.perspectiveTransform(np.array([points], float), self.to_page)[0]

    def cropped(self, x: int, y: int, width: int, height: int) -> "View":
        left, top = max(0, x), max(0, y)
        pixels = self.pixels[top : y + height, left : x + width]
        return View(pixels, self.to_page @ _affine(np.eye(2), (left, top)), self.steps)

    def resized(self, across: float, down: float) -> "View":
        """Scaled by these factors, averaging where it shrinks."""
        height, width = self.pixels.shape[:2]
        size = max(1, round(width * across)), max(1, round(height * down))
        if size == (width, height):
            return self
        if across == down == 0.5 and min(size) > 1:  # An exact half is ten times as quick.
            width, height = width // 2 * 2, height // 2 * 2
            size = width // 2, height // 2
        how = cv2.INTER_AREA if max(across, down) <= 1 else cv2.INTER_LINEAR
        pixels = cv2.resize(self.pixels[:height, :width], size, interpolation=how)
        back = np.array([width / size[0], height / size[1]])
        return View(pixels, self.to_page @ _affine(np.diag(back), (back - 1) / 2), self.steps)

    def warped(self, forward: Array, size: tuple[int, int], fill: int | None = None) -> "View":
        """Through a 3x3 map to the new pixels; the edges go on unless `fill` is given."""
        border = cv2.BORDER_REPLICATE if fill is None else cv2.BORDER_CONSTANT
        options = {"borderMode": border, "borderValue": fill or 0}
        if forward[2, :2].any():
            pixels = cv2.warpPerspective(self.pixels, forward, size, **options)
        else:
            pixels = cv2.warpAffine(
                self.pixels, forward[:2], size, flags=cv2.INTER_CUBIC, **options
            )
        return View(pixels, self.to_page @ np.linalg.inv(forward), self.steps)

    def resampled(self, pixels: Array, of: "View", smooth: bool = True) -> Array:
        """`pixels`, which lie as those of another view do, on this view's own grid."""
        shape = self.pixels.shape
        if pixels.shape == shape and np.array_equal(of.to_page, self.to_page):
            return pixels
        forward = np.linalg.inv(self.to_page) @ of.to_page
        how = cv2.INTER_LINEAR if smooth else cv2.INTER_NEAREST
        return cv2.warpPerspective(pixels, forward, shape[::-1], flags=how)

    def around(self, points: Array, linear: Array, margin: int) -> "View":
        """Through a 2x2 map, cut to where the points land."""
        moved = points @ linear.T
        low, high = moved.min(axis=0) - margin, moved.max(axis=0) + margin
        width, height = np.ceil(high - low + 1).astype(int)
        return self.warped(_affine(linear, -low), (int(width), int(height)), fill=0)

    def mirrored(self) -> "View":
        back = _affine(np.diag([-1, 1]), (self.pixels.shape[1] - 1, 0))
        return View(cv2.flip(self.pixels, 1), self.to_page @ back, self.steps)

    def turned(self, quarters: int) -> "View":
        """By quarter turns clockwise."""
        if quarters % 4 == 0:
            return self
        back = _affine(np.array([[0, 1], [-1, 0]]), (0, len(self.pixels) - 1))
        pixels = cv2.rotate(self.pixels, cv2.ROTATE_90_CLOCKWISE)
        return View(pixels, self.to_page @ back, self.steps).turned(quarters - 1)

    def upside_down(self) -> "View":
        corner = np.array(self.pixels.shape[::-1]) - 1
        return View(
            cv2.flip(self.pixels, -1), self.to_page @ _affine(-np.eye(2), corner), self.steps
        )


def _affine(linear: Array, shift: Array | tuple[int, int]) -> Array:
    return np.vstack([np.column_stack([linear, shift]), [0, 0, 1]])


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


def turned_as_instructed(view: View, instructions: Instructions) -> View:
    """With a step on record for each of the instructions, not only for the turn."""
    view = view.mirrored() if instructions.flip else view
    return view.turned((instructions.turn or 0) // 90).noting(*instructions.steps())


def _corners(outline: Outline, view: View) -> Array:
    corners = np.array(outline)
    if view.to_page[2, :2].any():  # Far outside a photograph, a corner may lie past the horizon.
        frame = view.on_page(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * view.pixels.shape[::-1])
        corners = corners.clip(frame.min(axis=0), frame.max(axis=0))
    moved = cv2.perspectiveTransform(corners[None], np.linalg.inv(view.to_page))[0]
    return np.rint(moved.clip(-1e7, 1e7)).astype(np.int32)
