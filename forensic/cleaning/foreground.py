"""Extracting the handwriting from a view of a sheet, free of paper, desk, ruling and clutter.

`foreground_of` takes the paper and its ruling away, and `thresholded` finds the ink in the rest.
`Extractor` runs both at a scale that suits the writing, and sets clutter aside between them.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from forensic.cleaning.binarize import get_threshold, ink_depth, threshold_flat
from forensic.cleaning.colour import colour_in, other_inks, page_colour
from forensic.cleaning.marks import FAINTEST, MarkScores, classify_marks
from forensic.cleaning.measures import Spacing, components, spacing_of
from forensic.cleaning.network import CellScores
from forensic.cleaning.paper import above_pale_ground, darkness_of, flatten
from forensic.cleaning.ruling import remove_rules
from forensic.cleaning.separation import Separation, is_cluttered, separate
from forensic.cleaning.sheet import surroundings
from forensic.cleaning.view import View, erased_and_restored, within
from forensic.instructions import Agreement, Instructions
from forensic.page import HAND_SIZE, Layer, Layers, Page, Step
from recognition.arrays import Array

_PAPER_WINDOW = 31
_FAINTEST_RULE = 12

_SURVEY_PIXELS = 1.3e6
_MOST_SEPARATED = 2.4e6  # Pixels; an A4 page at 150 dpi.
_STEP_NAMES = {
    Layer.PRINT: "print",
    Layer.STAMP: "stamps",
    Layer.GROUND: "ground",
    Layer.SCRIBBLE: "scribbles",
    Layer.COVERED: "covered writing",
}


class Foreground(NamedTuple):
    """Darkness below the paper, free of desk and ruling, and as it was with `everything`.

    Below `faintest` it is noise.
    """

    darkness: Array
    everything: Array
    faintest: float
    rules: int
    steps: tuple[Step, ...]


@dataclass(frozen=True, eq=False)
class Thresholded:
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
    foreground: Foreground


def foreground_of(grey: Array, left_out: Array | None = None) -> Foreground:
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
    return Foreground(unruled, everything, faintest, rules, tuple(steps))


def thresholded(
    grey: Array,
    foreground: Foreground,
    threshold: str = "auto",
    keep: Array | None = None,
    restored: Array | None = None,
) -> Thresholded:
    """`keep` is the share of each pixel's darkness that a pen made, 0 to 255.

    Under the mask `restored`, every stroke is writing.
    """
    darkness, everything, _, rules, _ = foreground
    steps = list(foreground.steps)
    if keep is not None:
        darkness = cv2.multiply(darkness, keep, scale=1 / 255)
    strokes_of = threshold_flat if threshold == "auto" else get_threshold(threshold)
    ink = strokes_of(255 - darkness)
    ink &= ~_stray_marks(ink)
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
    return Thresholded(
        darkness, ink, depth, shading, mottling, spacing, rules, tuple(steps), foreground
    )


def _stray_marks(ink: Array) -> Array:
    """A mask of what no pen wrote: punch holes, blots and frame edges."""
    labels, boxes, _ = components(ink)
    count = len(boxes)
    stray = np.zeros(ink.shape, bool)
    if count == 1:
        return stray
    where = np.flatnonzero(ink)
    owner = labels.ravel()[where]
    inward = cv2.distanceTransform(ink.view(np.uint8), cv2.DIST_L1, 3, dstType=cv2.CV_8U)
    inward = inward.ravel()[where]
    area, (height, width) = boxes[:, 4], ink.shape
    rim = np.bincount(owner[inward == 1], minlength=count)
    thickness = 2 * area / np.maximum(rim, 1)
    order = np.argsort(thickness)
    pen = thickness[order[np.searchsorted(np.cumsum(rim[order]), rim.sum() / 2)]]

    left, top, across, down = boxes[:, :4].T
    at_side = (left <= 2) | (left + across >= width - 2)
    at_end = (top <= 2) | (top + down >= height - 2)
    framing = at_side & (down > np.maximum(0.3 * height, 60 * pen))
    framing |= at_end & (across > np.maximum(0.3 * width, 15 * down))
    blot = (thickness > 3 * pen) & (area > 0.35 * across * down)
    stray.ravel()[where] = (framing | blot)[owner]
    return stray


def _paper_evenness(grey: Array, ink: Array) -> tuple[float, float]:
    """How much the paper beside the ink varies: over the whole page, and from place to place."""
    near = cv2.dilate(np.ascontiguousarray(ink[::4, ::4]).view(np.uint8), None) > 0
    if not near.any():
        return 0.0, 0.0
    paper = cv2.blur(cv2.dilate(grey[::4, ::4], np.ones((5, 5), np.uint8)), (3, 3))
    dim, bright = np.quantile(paper[near], [0.05, 0.95])
    local = cv2.morphologyEx(paper, cv2.MORPH_GRADIENT, np.ones((7, 7), np.uint8))[near]
    return float(1 - dim / max(bright, 1)), float(np.median(local / (paper[near] + 10.0)))


@dataclass(frozen=True, eq=False)
class Clutter:
    """A separation, and the view on whose pixels it was made."""

    view: View
    separation: Separation


@dataclass(frozen=True, eq=False)
class Extraction:
    """`view` is the reduced page that `binary` is of. `written` is `CellScores.written`."""

    view: View
    binary: Thresholded
    layers: Layers
    clutter: Clutter | None = None
    written: float = 0.0

    def shares(self) -> dict[Layer, float]:
        """Of the writing and the clutter together, how much each layer is."""
        counts = cv2.calcHist(
            [self.layers.labels], [0], None, [len(Layer)], [0, len(Layer)]
        ).ravel()
        layers = [Layer.WRITING, *_STEP_NAMES]
        return {layer: float(counts[layer] / max(1, counts[layers].sum())) for layer in layers}


@dataclass(frozen=True, eq=False)
class Extractor:
    page: Page
    threshold: str
    instructions: Instructions
    agreement: Agreement

    def extract(self, view: View) -> Extraction:
        factor = _first_factor(view)
        first = self._at_scale(view, factor, None)
        better = _better_factor(first.binary, factor)
        if better < factor:
            factor, first = better, self._at_scale(view, better, None)
        cells = CellScores.of(first.binary.foreground.darkness, first.binary.ink)
        if cells.suspects_clutter() and (free := self._without_clutter(view, factor, first, cells)):
            return free
        extraction = first if better == factor else self._at_scale(view, better, None)
        return replace(extraction, written=cells.written)

    def extract_whole(self, view: View) -> Extraction:
        """Without looking for clutter."""
        return self._at_best_scale(view, _first_factor(view), None)

    def _without_clutter(
        self, view: View, factor: float, first: Extraction, cells: CellScores
    ) -> Extraction | None:
        foreground = first.binary.foreground
        scores = classify_marks(foreground.darkness, foreground.faintest, cells.shares)
        if not is_cluttered(scores, foreground.darkness, first.binary.ink):
            return None
        finer = factor * _zoom_to_separate(foreground.darkness, scores)
        reduced = view.resized(finer, finer)
        if finer != factor:
            foreground = foreground_of(reduced.pixels, self._overruled(reduced)[0])
        colour = colour_in(whole, reduced) if (whole := page_colour(self.page)) else None
        if (separation := separate(foreground.darkness, foreground.faintest, colour)) is None:
            return None
        clutter = Clutter(reduced, separation)
        extraction = self._at_best_scale(
            view, min(finer, 1.0), clutter, foreground if finer <= 1 else None
        )
        shares = extraction.shares()
        settings = {name: round(shares[layer], 2) for layer, name in _STEP_NAMES.items()}
        how = "by shape and colour" if separation.by_colour else "by shape"
        step = Step(
            f"set aside clutter, {how}", {k: share for k, share in settings.items() if share}
        )
        return replace(extraction, view=extraction.view.noting(step), written=separation.confidence)

    def _at_best_scale(
        self, view: View, factor: float, clutter: Clutter | None, ready: Foreground | None = None
    ) -> Extraction:
        extraction = self._at_scale(view, factor, clutter, ready)
        better = _better_factor(extraction.binary, factor)
        return extraction if better == factor else self._at_scale(view, better, clutter)

    def _at_scale(
        self, view: View, factor: float, clutter: Clutter | None, ready: Foreground | None = None
    ) -> Extraction:
        """`ready` is the foreground at this scale, where it has been worked out already."""
        reduced = view.resized(factor, factor)
        if factor != 1:
            reduced = reduced.noting(Step("reduce the page", {"factor": round(factor, 3)}))
        left_out, restored = self._overruled(reduced)
        keep, labels = None, left_out
        if clutter:
            keep = reduced.resampled(clutter.separation.keep, clutter.view)
            labels = reduced.resampled(clutter.separation.labels, clutter.view, smooth=False)
            labels = labels if left_out is None else np.where(left_out > 0, left_out, labels)
        foreground = ready or foreground_of(reduced.pixels, left_out)
        binary = thresholded(reduced.pixels, foreground, self.threshold, keep, restored)
        layers = Layers(_labelled(labels, binary), reduced.to_page)
        return Extraction(reduced.noting(*binary.steps), binary, layers, clutter)

    def _overruled(self, view: View) -> tuple[Array | None, Array | None]:
        """The `Layer` of each pixel that is left out on request, and a mask of those restored."""
        instructions, shared = self.instructions, self.agreement.shared
        outlined = instructions.erase or instructions.restore or instructions.keep or shared
        if not (outlined or instructions.ink_colour):
            return None, None
        erased, restored = erased_and_restored(instructions, view)
        left_out = erased * np.uint8(Layer.ERASED)
        left_out[within(shared, view) & ~erased & ~restored] = Layer.SHARED
        if instructions.ink_colour and (colour := page_colour(self.page)):
            other = other_inks(colour_in(colour, view), instructions.ink_colour)
            left_out[other & ~erased & ~restored] = Layer.OTHER_INK
        return left_out, restored if restored.any() else None


def _first_factor(view: View) -> float:
    return 1 / max(1, round(np.sqrt(view.pixels.size / _SURVEY_PIXELS)))


def _better_factor(binary: Thresholded, factor: float) -> float:
    """Another reduction if the writing came out small or large, else the same."""
    if binary.spacing is None:
        return factor
    wanted = HAND_SIZE / binary.spacing.size
    return (
        min(1.0, factor * wanted * 1.3)
        if wanted < 0.4 or (wanted > 1.45 and factor < 1)
        else factor
    )


def _zoom_to_separate(darkness: Array, scores: MarkScores) -> float:
    """What brings the handwriting, not the print, near the size that the models know best."""
    spacing = spacing_of(scores.blobs.painted(scores.shares[:, 0] > 0.7))
    size = spacing.size if spacing else 0.7 * HAND_SIZE
    zoom = HAND_SIZE / size if size < 8 else min(1.0, 15 / size)
    zoom = min(zoom, 2.0, max(1.0, np.sqrt(_MOST_SEPARATED / darkness.size)))
    return 1.0 if 0.85 < zoom < 1.15 else float(zoom)


def _labelled(known: Array | None, binary: Thresholded) -> Array:
    """Every mark gets a layer: what is neither writing nor `known` clutter is `OTHER`."""
    visible = (binary.foreground.everything > max(FAINTEST, int(0.2 * binary.depth))) & (
        binary.darkness == 0
    )
    labels = (
        visible * np.uint8(Layer.OTHER)
        if known is None
        else visible * np.where(known > 0, known, np.uint8(Layer.OTHER))
    )
    return labels + binary.ink.view(np.uint8) * ~visible  # `Layer.WRITING` is 1.
