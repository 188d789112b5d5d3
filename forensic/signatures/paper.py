"""Signatures on paper against specimens: elastic matching of descriptors, and line quality."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from forensic.signatures.alignment import Lines, affine_fit, gross_turn, squared_distances
from forensic.signatures.contours import turns_by_direction
from forensic.signatures.matching import Aspect, Match, departure, log, others
from forensic.signatures.signature import Outline, evenly
from recognition.arrays import Array

ASPECTS = {
    "forms": Aspect("forms of the strokes", 14, 0.14),
    "arrangement": Aspect("arrangement and proportions", 5, 0.07),
    "curvature": Aspect("smoothness of line (tremor)", 4, 0.03),
    "direction": Aspect("slant and curves", 2, 0.025),
    "ends": Aspect("bluntness of stroke ends", 10),
    "length": Aspect("added strokes", 6),
}
_POINTS = 200
_FINE, _COARSE = 0.16, 0.35  # Cells of the descriptors, in units of the signature's size.
_LOOSE, _FIRM = 0.05, 0.75  # Cost of a squared unit between paired points.
# The slope of a signature is a habit, so only what exceeds this is put down to the scan.
_NATURAL_SLOPE = np.radians(6)
_MOST_EXCESS = 0.2


@dataclass(frozen=True, eq=False)
class _Prepared:
    """An outline as written (`points`, `fine`) and laid on the template (`laid`, `coarse`)."""

    outline: Outline
    turn: float
    points: Array
    fine: Array
    laid: Array
    coarse: Array
    direction: Array


@dataclass(frozen=True, eq=False)
class _Pairing:
    """For each point of one signature: its partner on another, and the costs of the two matches."""

    partners: Array
    fine: Array
    coarse: Array


class PaperMatcher:
    aspects = ASPECTS

    def __init__(self, specimens: Sequence[Outline]) -> None:
        lines = [Lines(each.points, each.tangents) for each in specimens]
        count = len(lines)
        apart = np.zeros((count, count))
        for a, b in combinations(range(count), 2):
            apart[a, b] = apart[b, a] = lines[a].unlikeness(lines[b])
        self._template = lines[int(apart.sum(axis=1).argmin())]  # The medoid.
        self._specimens = [self._prepared(each) for each in specimens]
        pairs = {}
        for a, b in combinations(range(count), 2):
            pairs[a, b] = _paired(self._specimens[a], self._specimens[b])
            pairs[b, a] = pairs[a, b][::-1]
        self.own: list[Mapping[str, float]] = []
        self._expected = [np.full(len(self._specimens[0].points), ASPECTS["forms"].typical)]
        if count > 1:
            rows = [[pairs[a, b] for b in others(count, a)] for a in range(count)]
            self.own = [
                _distances(each, [self._specimens[b] for b in others(count, a)], rows[a])
                for a, each in enumerate(self._specimens)
            ]
            self._expected = [np.min([there.fine for there, _ in row], axis=0) for row in rows]

    def match(self, form: Outline) -> Match:
        asked = self._prepared(form)
        pairs = [_paired(asked, each) for each in self._specimens]
        expected = [own[to.partners] for own, (to, _) in zip(self._expected, pairs, strict=True)]
        return Match(
            _distances(asked, self._specimens, pairs),
            np.array([there.fine.mean() + back.fine.mean() for there, back in pairs]),
            form.points[evenly(_POINTS, len(form.points))],
            departure(np.array([there.fine for there, _ in pairs]), np.array(expected)),
            asked.turn,
        )

    def _prepared(self, outline: Outline) -> _Prepared:
        template = self._template
        lines = Lines(outline.points, outline.tangents)
        lines = lines.mapped(template.points.std() / lines.points.std())
        turn = gross_turn(lines, template)
        upright = lines.mapped(turn)
        linear, shear, shift = affine_fit(upright, template)
        # The long axis tells the slope. The map's mean turn would take in the slant as well.
        axis = np.exp(0.5j * np.angle(np.mean(upright.points**2)))
        slope = float(np.angle(turn * (linear * axis + shear * axis.conjugate()) / axis))
        angle = slope - float(np.clip(slope, -_NATURAL_SLOPE, _NATURAL_SLOPE))
        angle = slope if turn != 1 else angle
        written = lines.mapped(np.exp(1j * angle))
        level = upright.mapped(linear / abs(linear))
        return _Prepared(
            outline,
            angle,
            written.spread(_POINTS),
            written.described(_FINE, _POINTS),
            upright.mapped(linear, shear, shift).spread(_POINTS),
            level.described(_COARSE, _POINTS),
            turns_by_direction(written.tangents, outline.turns),
        )


def _paired(first: _Prepared, second: _Prepared) -> tuple[_Pairing, _Pairing]:
    """Each point takes the partner that is most alike and not far off (image distortion model)."""
    fine, coarse = 1 - first.fine @ second.fine.T, 1 - first.coarse @ second.coarse.T
    loose = fine + _LOOSE * squared_distances(first.points, second.points)
    firm = coarse + _FIRM * squared_distances(first.laid, second.laid)

    def one_way(fine: Array, loose: Array, coarse: Array, firm: Array) -> _Pairing:
        rows, partners = np.arange(len(fine)), loose.argmin(axis=1)
        return _Pairing(partners, fine[rows, partners], coarse[rows, firm.argmin(axis=1)])

    return one_way(fine, loose, coarse, firm), one_way(fine.T, loose.T, coarse.T, firm.T)


def _distances(
    asked: _Prepared, specimens: Sequence[_Prepared], pairs: Sequence[tuple[_Pairing, _Pairing]]
) -> dict[str, float]:
    outline, outlines = asked.outline, [each.outline for each in specimens]
    blunter = outline.bluntness - np.mean([each.bluntness for each in outlines])
    longer = np.log(outline.length) - np.mean(np.log([each.length for each in outlines]))
    return {
        "forms": log(np.mean([there.fine.mean() + back.fine.mean() for there, back in pairs]) / 2),
        "arrangement": log(np.sort([back.coarse.mean() for _, back in pairs])[:2].mean()),
        "curvature": _mahalanobis(outline.curvature, [each.curvature for each in outlines]),
        "direction": _mahalanobis(asked.direction, [each.direction for each in specimens]),
        "ends": float(np.clip(blunter, -_MOST_EXCESS, _MOST_EXCESS)),
        "length": float(np.clip(longer, -_MOST_EXCESS, _MOST_EXCESS)),
    }


def _mahalanobis(histogram: Array, specimens: Sequence[Array]) -> float:
    """The log squared distance from their mean, discounting the ways in which they vary."""
    mean = np.mean(specimens, axis=0)
    spread, offset = np.array(specimens) - mean, histogram - mean
    gram, along = spread @ spread.T, spread @ offset
    ridge = (np.trace(gram) / 8 + 1e-9) * np.eye(len(gram))
    return log(offset @ offset - along @ np.linalg.solve(gram + ridge, along))
