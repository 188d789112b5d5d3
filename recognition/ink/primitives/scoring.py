"""The automatic scorer: a letter is rightly cut if its primitives go the published ways."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from statistics import fmean

from recognition.ink.primitives.alphabet import REFERENCE
from recognition.ink.primitives.codes import direction_category, source_direction_category
from recognition.ink.primitives.segmenters import directions_between, segmenter
from recognition.ink.primitives.trace import Trace, source_trace, whole_trace
from recognition.ink.sample import Ink


@dataclass(frozen=True)
class Segmentation:
    """With `merging`, neighbouring pieces of one direction are scored as one primitive."""

    label: str | None
    trace: Trace
    cuts: tuple[int, ...]
    directions: str
    merging: bool = False

    @property
    def reference(self) -> str | None:
        return REFERENCE.get(self.label or "")

    @property
    def correct(self) -> bool | None:
        """None unless the label is one of the 44 letters that have a published string."""
        scored = (
            "".join(way for way, _ in groupby(self.directions)) if self.merging else self.directions
        )
        return None if self.reference is None else scored == self.reference


def segment(ink: Ink, method: str = "combined") -> Segmentation:
    # This one is the source's from end to end. The rest share our preparation and scoring.
    literal = method == "combined-printed"
    trace = source_trace(ink) if literal else whole_trace(ink)
    cuts = [] if trace.is_dot else segmenter(method)(trace.points)
    category = source_direction_category if literal else direction_category
    directions = directions_between(trace.points, cuts, category)
    # RDP also cuts in the middle of an arc. The source judged it by eye, which passes over that.
    return Segmentation(ink.label, trace, tuple(cuts), directions, merging=method == "rdp")


def segmentation_accuracy(segmentations: Iterable[Segmentation]) -> float | None:
    """The share that is rightly cut, averaged over letters; None if none can be scored."""
    by_label = defaultdict(list)
    for segmentation in segmentations:
        if segmentation.correct is not None:
            by_label[segmentation.label].append(segmentation.correct)
    return fmean(map(fmean, by_label.values())) if by_label else None
