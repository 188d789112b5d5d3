"""Finding unbroken rules."""

from collections.abc import Sequence

import cv2
import numpy as np

from forensic.cleaning.rules.rule import REACH, Rule, band, straight_lines
from recognition.arrays import Array

_BLOCK = 32  # Columns pooled to see the rule through the writing that crosses it.
_EVERY = 4  # Only every fourth column votes for lines.
_MOST_MISSES = 12


def solid_rules(darkness: Array, faintest: float, like: Sequence[Rule] = ()) -> list[Rule]:
    """Rules within 45 degrees of the rows. Shorter ones count if they are `like` those found."""
    height, width = darkness.shape
    shortest = (0.1 if like else 0.25) * width
    if width < 4 * _BLOCK:
        return []
    columns = np.ascontiguousarray(darkness[:, ::_EVERY])
    thin = cv2.morphologyEx(columns, cv2.MORPH_TOPHAT, np.ones((REACH + 1, 1), np.uint8))
    crest = (thin > faintest) & (thin >= cv2.dilate(thin, np.ones((3, 1), np.uint8)))
    votes = np.zeros_like(darkness)
    votes[:, ::_EVERY] = crest
    least = int(0.64 * shortest / _EVERY) + 8
    lines = straight_lines(votes, least)
    voting = np.arange(0, width, _EVERY)
    unclaimed = cv2.dilate(crest.view(np.uint8), np.ones((3, 1), np.uint8))
    rules: list[Rule] = []
    misses = 0
    for line in lines:
        rows = np.rint(np.polyval(line, voting)).astype(int)
        on_page = np.flatnonzero((rows >= 0) & (rows < height))
        if np.count_nonzero(unclaimed[rows[on_page], on_page]) < least:
            continue
        inside = np.arange(voting[on_page[0]], min(width, voting[on_page[-1]] + _EVERY))
        rule = _follow(darkness, inside, np.polyval(line, inside), faintest, shortest)
        if rule is None or not (
            _resembles(rule, like) if like else _is_long(rule, inside, shortest)
        ):
            misses += 1
            if misses > _MOST_MISSES + 2 * (len(rules) + len(like)):
                break
            continue
        claimed = band(rule.centre, 5, height), rule.columns // _EVERY
        if unclaimed[claimed].any(axis=0).mean() > 0.4:
            rules.append(rule)
        unclaimed[claimed] = 0
    return rules


def _follow(
    darkness: Array, columns: Array, rows: Array, faintest: float, shortest: float
) -> Rule | None:
    """What may be a rule near this straight line, which may curve with the sheet."""
    height = len(darkness)
    blocks = len(columns) // _BLOCK
    if blocks < 3:
        return None
    used = slice(0, blocks * _BLOCK)
    strip = darkness[band(rows[used], REACH, height), columns[used]]
    # Two rows together, since rounding moves a tilted rule between neighbouring rows.
    strip = np.maximum(strip[1:], strip[:-1]).reshape(2 * REACH, blocks, _BLOCK)
    unbroken = np.partition(strip, 3, axis=2)[:, :, 3].astype(np.float32)
    present = unbroken.max(axis=0) > faintest
    if present.sum() < max(3, 0.8 * shortest / _BLOCK):
        return None
    weight = np.maximum(unbroken - 0.5 * unbroken.max(axis=0), 0)[:, present]
    offsets = (np.arange(2 * REACH) - REACH + 0.5) @ weight / weight.sum(axis=0)
    along = (np.arange(len(columns)) + 0.5) / len(columns) - 0.5
    bend = _robust_curve(along[_BLOCK // 2 :: _BLOCK][:blocks][present], offsets)
    centre = rows + np.polyval(bend, along)

    strip = darkness[band(centre, REACH, height), columns]
    core = strip[REACH - 1 : REACH + 2].max(axis=0)
    span = _longest_stretch(core > faintest)
    length = span.stop - span.start
    if length < 3 * _BLOCK:
        return None
    level = float(np.median(core[span]))
    thickness = float(np.quantile(strip[:, span].sum(axis=0), 0.25)) / level
    return Rule(columns[span], centre[span], max(thickness, 1.0), level)


def _is_long(rule: Rule, crossing: Array, shortest: float) -> bool:
    """Too long for a stroke: all the way across the page, or a good part of it and very fine."""
    length = len(rule.columns)
    slenderness = 35 if length > 0.92 * len(crossing) else 110 if length > shortest else np.inf
    return rule.thickness <= REACH and length > slenderness * rule.thickness


def _resembles(rule: Rule, others: Sequence[Rule]) -> bool:
    thickness, darkness = np.median([(each.thickness, each.darkness) for each in others], axis=0)
    return bool(rule.thickness < 1.4 * thickness and abs(rule.darkness / darkness - 1) < 0.25)


def _robust_curve(along: Array, offsets: Array) -> Array:
    powers = np.vander(along, 3 if len(along) >= 12 else 2)
    misfit = offsets - np.median(offsets)
    for _ in range(4):
        weight = 1 / (1 + misfit**2)
        curve = np.linalg.lstsq(powers * weight[:, None], offsets * weight, rcond=None)[0]
        misfit = offsets - powers @ curve
    return curve


def _longest_stretch(covered: Array) -> slice:
    """The longest run of covered columns, allowing short breaks in the printing."""
    nearly = np.convolve(covered, np.ones(41), "same") / np.convolve(
        np.ones(len(covered)), np.ones(41), "same"
    )
    edges = np.flatnonzero(np.diff(nearly > 0.8, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return slice(0, 0)
    start, stop = edges[np.argmax(edges[:, 1] - edges[:, 0])]
    return slice(max(0, start - 12), min(len(covered), stop + 12))
