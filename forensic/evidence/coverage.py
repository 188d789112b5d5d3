"""Whether a calibration covers a page, and under which of its captures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from forensic.evidence.captures import AS_GIVEN, LOW_RESOLUTION, PHOTOCOPY, PHOTOGRAPH
from forensic.evidence.rules import Rules
from forensic.evidence.typicality import Gauge, Norms
from forensic.page import Capture, Entry
from recognition.arrays import Array

_RESOLUTION, _PEN, _SHADING = range(3)
_CAPTURE_SIGNS = (
    ("a much lower resolution", "a much higher resolution"),
    ("a much finer line", "a much broader line"),
    ("even light, as from a scanner", "uneven light, as in a photograph"),
)
COPY_SIGN = "ragged or thickened strokes, as in a photocopy"
OTHER_STYLE = "another script or style of writing"


@dataclass(frozen=True)
class Placement:
    """The `capture` under which a page is covered; or None, and the `signs` that it is not.

    `strangeness` is 0 for a page in a typical style, and 1 at the limit of what is covered.
    `perhaps_copied` marks slight signs of photocopying, where no photocopies were measured.
    """

    capture: str | None
    signs: tuple[str, ...]
    strangeness: float
    perhaps_copied: bool = False


@dataclass(frozen=True, eq=False)
class Domain:
    """What the reference pages are like in one capture. `limits` is (lowest and highest, 3)."""

    norms: Norms
    limits: Array


@dataclass(frozen=True, eq=False)
class Coverage:
    """`domains` are by capture, from the mildest to the harshest."""

    gauge: Gauge
    domains: Mapping[str, Domain]
    rules: Rules

    def place(self, entries: Sequence[Entry], aligned: Array) -> list[Placement]:
        """Each page goes to the first capture whose domain holds it."""
        amounts = np.array([entry.amount for entry in entries])
        reliability = self.rules.reliability(amounts)
        signs = self.gauge.signs(aligned, reliability)
        # A few reference writers may vary so much that no z-score is large. This needs none.
        foreign = (
            self.gauge.script_distance(aligned) * reliability**0.25 / self.rules.foreign_script
        )
        scores = {
            name: each.norms.standardised(signs, amounts) for name, each in self.domains.items()
        }
        placed, limit = [], self.rules.typicality_limit(len(self.gauge.subspace))
        for at, entry in enumerate(entries):
            misfits = {name: self._misfit(name, entry, scores[name][1][at]) for name in scores}
            capture = next((name for name, misfit in misfits.items() if not misfit), None)
            if capture and misfits.get(PHOTOCOPY) == []:
                nearest = max(self.rules.perhaps_copied, abs(scores[PHOTOCOPY][1][at]))
                capture = PHOTOCOPY if scores[AS_GIVEN][1][at] > nearest else capture
            strangeness = float(max(scores[capture or AS_GIVEN][0][at] / limit, foreign[at]))
            reasons = [] if capture else misfits[AS_GIVEN]
            # Damage makes any page less typical, so beside it the style is named only if far off.
            if strangeness > (1 if capture else 1.5):
                capture, reasons = None, [OTHER_STYLE, *reasons]
            copied = PHOTOCOPY not in scores and self._thickened(entry, scores[AS_GIVEN][1][at])
            placed.append(Placement(capture, tuple(reasons), strangeness, copied))
        return placed

    def _thickened(self, entry: Entry, copied: float) -> bool:
        """Leaning towards a photocopy, in a line broader than the reference's before any slack."""
        if entry.capture is None or copied <= self.rules.both_copied:
            return False
        broadest = self.domains[AS_GIVEN].limits[1, _PEN] - self.rules.capture_slack[_PEN]
        return bool(np.log(entry.capture.pen_width) > broadest)

    def _misfit(self, name: str, entry: Entry, copied: float) -> list[str]:
        """The ways in which a page's capture lies outside one domain."""
        off = abs(copied) if name == PHOTOCOPY else copied
        signs = [COPY_SIGN] if off > self.rules.copied else []
        if entry.capture is not None:
            measures, (lowest, highest) = (
                _measures(entry.capture, self.rules),
                self.domains[name].limits,
            )
            outside = np.column_stack([measures < lowest, measures > highest])
            signs += [_CAPTURE_SIGNS[measure][side] for measure, side in np.argwhere(outside)]
        return signs


def capture_limits(pages: Mapping[str, Sequence[Entry]], rules: Rules) -> dict[str, Array]:
    """For each capture, the lowest and highest log resolution, log pen width and shading."""
    limits, ranges = {}, {}
    for name, entries in pages.items():
        rows = [_measures(entry.capture, rules) for entry in entries if entry.capture]
        measures = np.array(rows or [np.zeros(3)])
        ranges[name] = np.quantile(measures, [0.02, 0.98], axis=0)
        limits[name] = with_slack(ranges[name], rules)
        pens = measures[:, _PEN]
        usual = pens.mean() + rules.odd_pen * pens.std() * np.array([-1, 1])
        limits[name][:, _PEN] = np.sort([*usual, *limits[name][:, _PEN]])[[0, -1]]
    # A simulated capture stands only for pages that differ from the reference in its own way.
    if LOW_RESOLUTION in limits:
        finest = min(limits[LOW_RESOLUTION][1, _RESOLUTION], ranges[AS_GIVEN][0, _RESOLUTION] - 0.1)
        limits[LOW_RESOLUTION][1, _RESOLUTION] = finest
    if PHOTOGRAPH in limits:
        limits[PHOTOGRAPH][0, _SHADING] = ranges[AS_GIVEN][1, _SHADING]
    return limits


def with_slack(ranges: Array, rules: Rules) -> Array:
    """Limits around the reference pages' ranges. More even light than theirs does no harm."""
    limits = ranges + np.array([[-1], [1]]) * rules.capture_slack
    limits[0, _RESOLUTION] = min(limits[0, _RESOLUTION], np.log(rules.ample_resolution) - 0.1)
    limits[0, _SHADING] = -1
    return limits


def _measures(capture: Capture, rules: Rules) -> Array:
    resolution = min(capture.resolution, rules.ample_resolution)
    return np.array([np.log(resolution), np.log(capture.pen_width), capture.shading])
