"""Finding the handwriting in a view of a page: survey it, set clutter aside, and survey again."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from forensic.cleaning.colour import colour_in, other_inks
from forensic.cleaning.overruling import erased_and_restored, within
from forensic.cleaning.segmenter import Glance
from forensic.cleaning.separation import Separation, is_cluttered, separate
from forensic.cleaning.sorting import FAINTEST, Sorted, sort_marks
from forensic.cleaning.strokes import spacing_of
from forensic.cleaning.survey import Marks, Survey, marks_on, survey
from forensic.cleaning.view import View
from forensic.instructions import Instructions, Outline
from forensic.page import HAND_SIZE, Layer, Layers, Page, Step
from recognition.arrays import Array

_SURVEY_PIXELS = 1.3e6
_MOST_SEPARATED = 2.4e6  # Pixels; an A4 page at 150 dpi.
_NAMES = {
    Layer.PRINT: "print",
    Layer.STAMP: "stamps",
    Layer.GROUND: "ground",
    Layer.SCRIBBLE: "scribbles",
    Layer.COVERED: "covered writing",
}


@dataclass(frozen=True, eq=False)
class Clutter:
    """A separation, and the view on whose pixels it was made."""

    view: View
    separation: Separation


@dataclass(frozen=True, eq=False)
class Found:
    """`view` is the reduced page that `survey` is of. `written` is `Glance.written`."""

    view: View
    survey: Survey
    layers: Layers
    clutter: Clutter | None = None
    written: float = 0.0

    def shares(self) -> dict[Layer, float]:
        """Of the writing and the clutter together, how much each layer is."""
        counts = cv2.calcHist(
            [self.layers.labels], [0], None, [len(Layer)], [0, len(Layer)]
        ).ravel()
        layers = [Layer.WRITING, *_NAMES]
        return {layer: float(counts[layer] / max(1, counts[layers].sum())) for layer in layers}


@dataclass(frozen=True, eq=False)
class Finder:
    page: Page
    threshold: str
    told: Instructions
    shared: tuple[Outline, ...] = ()

    def find(self, view: View) -> Found:
        factor = _first_factor(view)
        first = self._surveyed(view, factor, None)
        better = _better_factor(first.survey, factor)
        if better < factor:
            factor, first = better, self._surveyed(view, better, None)
        seen = Glance.at(first.survey.marks.darkness, first.survey.ink)
        if seen.suspects_clutter() and (found := self._without_clutter(view, factor, first, seen)):
            return found
        found = first if better == factor else self._surveyed(view, better, None)
        return replace(found, written=seen.written)

    def as_it_is(self, view: View) -> Found:
        """Without looking for clutter."""
        return self._resurveyed(view, _first_factor(view), None)

    def _without_clutter(
        self, view: View, factor: float, first: Found, seen: Glance
    ) -> Found | None:
        marks = first.survey.marks
        sorted_marks = sort_marks(marks.darkness, marks.faintest, seen.shares)
        if not is_cluttered(sorted_marks, marks.darkness, first.survey.ink):
            return None
        finer = factor * _zoom_to_separate(marks.darkness, sorted_marks)
        reduced = view.resized(finer, finer)
        if finer != factor:
            marks = marks_on(reduced.pixels, self._overruled(reduced)[0])
        colour = None if self.page.colour is None else colour_in(self.page.colour, reduced)
        if (separation := separate(marks.darkness, marks.faintest, colour)) is None:
            return None
        clutter = Clutter(reduced, separation)
        found = self._resurveyed(view, min(finer, 1.0), clutter, marks if finer <= 1 else None)
        shares = found.shares()
        settings = {name: round(shares[layer], 2) for layer, name in _NAMES.items()}
        how = "by shape and colour" if separation.by_colour else "by shape"
        step = Step(
            f"set aside clutter, {how}", {k: share for k, share in settings.items() if share}
        )
        return replace(found, view=found.view.noting(step), written=separation.sureness)

    def _resurveyed(
        self, view: View, factor: float, clutter: Clutter | None, marks: Marks | None = None
    ) -> Found:
        found = self._surveyed(view, factor, clutter, marks)
        better = _better_factor(found.survey, factor)
        return found if better == factor else self._surveyed(view, better, clutter)

    def _surveyed(
        self, view: View, factor: float, clutter: Clutter | None, marks: Marks | None = None
    ) -> Found:
        reduced = view.resized(factor, factor)
        if factor != 1:
            reduced = reduced.noting(Step("reduce the page", {"factor": round(factor, 3)}))
        left_out, restored = self._overruled(reduced)
        keep, labels = None, left_out
        if clutter:
            keep = reduced.taking(clutter.separation.keep, clutter.view)
            labels = reduced.taking(clutter.separation.labels, clutter.view, smooth=False)
            labels = labels if left_out is None else np.where(left_out > 0, left_out, labels)
        marks = marks or marks_on(reduced.pixels, left_out)
        found = survey(reduced.pixels, marks, self.threshold, keep, restored)
        layers = Layers(_labelled(labels, found), reduced.to_page)
        return Found(reduced.noting(*found.steps), found, layers, clutter)

    def _overruled(self, view: View) -> tuple[Array | None, Array | None]:
        """The `Layer` of each pixel that is left out on request, and a mask of those restored."""
        told, colour = self.told, self.page.colour
        if not (told.erase or told.restore or told.keep or told.ink_colour or self.shared):
            return None, None
        erased, restored = erased_and_restored(told, view)
        left_out = erased * np.uint8(Layer.ERASED)
        left_out[within(self.shared, view) & ~erased & ~restored] = Layer.SHARED
        if told.ink_colour and colour is not None:
            other = other_inks(colour_in(colour, view), told.ink_colour)
            left_out[other & ~erased & ~restored] = Layer.OTHER_INK
        return left_out, restored if restored.any() else None


def _first_factor(view: View) -> float:
    return 1 / max(1, round(np.sqrt(view.pixels.size / _SURVEY_PIXELS)))


def _better_factor(found: Survey, factor: float) -> float:
    """Another reduction if the writing came out small or large, else the same."""
    if found.spacing is None:
        return factor
    wanted = HAND_SIZE / found.spacing.size
    return (
        min(1.0, factor * wanted * 1.3)
        if wanted < 0.4 or (wanted > 1.45 and factor < 1)
        else factor
    )


def _zoom_to_separate(darkness: Array, marks: Sorted) -> float:
    """What brings the handwriting, not the print, near the size that the models know best."""
    spacing = spacing_of(marks.blobs.painted(marks.shares[:, 0] > 0.7))
    size = spacing.size if spacing else 0.7 * HAND_SIZE
    zoom = HAND_SIZE / size if size < 8 else min(1.0, 15 / size)
    zoom = min(zoom, 2.0, max(1.0, np.sqrt(_MOST_SEPARATED / darkness.size)))
    return 1.0 if 0.85 < zoom < 1.15 else float(zoom)


def _labelled(known: Array | None, found: Survey) -> Array:
    """Every mark gets a layer: what is neither writing nor `known` clutter is `OTHER`."""
    visible = (found.marks.everything > max(FAINTEST, int(0.2 * found.depth))) & (
        found.darkness == 0
    )
    labels = (
        visible * np.uint8(Layer.OTHER)
        if known is None
        else visible * np.where(known > 0, known, np.uint8(Layer.OTHER))
    )
    return labels + found.ink.view(np.uint8) * ~visible  # `Layer.WRITING` is 1.
