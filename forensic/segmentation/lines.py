"""Text lines from the horizontal projection profile, taken along the drift of the writing."""

from collections.abc import Sequence

import cv2
import numpy as np

from forensic.segmentation.parts import Character
from recognition.arrays import Array

_SAMPLE = 4000
_REFINEMENTS = 2


def body_height(characters: Sequence[Character]) -> float:
    """The x-height in pixels, from each character's vertical spread; ascenders change it little."""
    heights = np.array([3.2 * character.pixels[:, 1].std() for character in characters])
    order = np.argsort(heights)
    mass = np.cumsum([len(characters[index].pixels) for index in order])
    return max(3.0, float(heights[order[np.searchsorted(mass, 0.4 * mass[-1])]]))


def find_lines(characters: Sequence[Character], body: float) -> list[tuple[list[Character], Array]]:
    """The characters of each line and its centre curve, from top to bottom."""
    pixels = np.concatenate([character.pixels for character in characters])
    sizes = np.array([len(character.pixels) for character in characters])
    owners = np.repeat(np.arange(len(characters)), sizes)
    heights = _levelled(pixels, body)
    peaks = profile_peaks(heights, body)
    lines = _majority(np.searchsorted((peaks[1:] + peaks[:-1]) / 2, heights), owners)
    # Signs and dots say little of where a line runs.
    is_body = sizes >= 0.35 * min(float(np.median(sizes[owners])), 6 * body)
    drift = pixels[:, 1] - heights
    for _ in range(_REFINEMENTS):
        numbers = np.unique(lines[is_body])
        peaks, centres = peaks[numbers], []
        for number, peak in zip(numbers, peaks, strict=True):
            own = ((lines == number) & is_body)[owners]
            centres.append(_centre(pixels[own], heights[own], drift[own], peak, body))
        lines = _nearest_lines(pixels, owners, centres, body)
    return [
        ([characters[index] for index in np.flatnonzero(lines == number).tolist()], centres[number])
        for number in np.unique(lines)
    ]


def _levelled(pixels: Array, body: float) -> Array:
    """Each pixel's y once deskewed and dewarped, by maximising the projection profile's energy."""
    x, y = (pixels - pixels.mean(axis=0)).T
    width, height = max(np.ptp(x), 1), max(np.ptp(y), 1)
    bends = [(x, 0.45 if width > 6 * body else 0.0)]
    if width > 12 * body:
        bends += [(x * x / width, 0.2), (x * y / height, 0.3 if height > 6 * body else 0.0)]
    heights, step = y, max(1, len(y) // _SAMPLE)
    for narrowing in (1.0, 0.25, 0.1):
        for bend, reach in bends:
            trials = np.linspace(-1, 1, 61 if bend is x and narrowing == 1 else 13) * reach
            trials = trials[np.argsort(np.abs(trials))] * narrowing
            sharpness = [_sharpness(heights[::step] - t * bend[::step], body) for t in trials]
            heights = heights - trials[np.argmax(sharpness)] * bend
    return heights - heights.min()


def _sharpness(heights: Array, body: float) -> float:
    profile = np.convolve(
        np.bincount(((heights - heights.min()) * 4 / body).astype(int)), (1, 2, 1)
    )
    return float(profile @ profile)


def profile_peaks(heights: Array, body: float) -> Array:
    """Peaks of the smoothed profile, after non-maximum suppression by distance and valley depth."""
    counts = np.bincount(heights.astype(int)).astype(np.float32)[:, None]
    profile = cv2.GaussianBlur(counts, (1, 0), 0, sigmaY=0.3 * body, borderType=0).ravel()
    edged = np.pad(profile, 1)
    tops = np.flatnonzero((profile > edged[:-2]) & (profile >= edged[2:]))
    kept: list[int] = []
    for top in tops[np.argsort(-profile[tops], kind="stable")].tolist():
        above = max((peak for peak in kept if peak < top), default=None)
        below = min((peak for peak in kept if peak > top), default=None)
        spans = [sorted((top, peak)) for peak in (above, below) if peak is not None]
        if all(b - a > 1.25 * body and profile[a:b].min() < 0.75 * profile[top] for a, b in spans):
            kept.append(top)
    return np.sort(kept)


def _majority(choices: Array, owners: Array) -> Array:
    count = choices.max() + 1
    votes = np.bincount(owners * count + choices, minlength=(owners[-1] + 1) * count)
    return votes.reshape(-1, count).argmax(axis=1)


def _centre(pixels: Array, heights: Array, drift: Array, peak: float, body: float) -> Array:
    """The line's centre curve, by kernel regression that down-weights pixels far from the line."""
    step = max(1, len(pixels) // 600)
    x, offsets, drift = pixels[::step, 0], heights[::step] - peak, drift[::step]
    places = np.linspace(pixels[:, 0].min(), pixels[:, 0].max(), int(np.ptp(x) / body / 2) + 2)
    nearness = np.exp(-0.5 * ((places[:, None] - x) / (3 * body)) ** 2) + 1e-6
    weights = nearness * (np.exp(-0.5 * (offsets / (0.7 * body)) ** 2) + 1e-6)
    course = np.polynomial.Polynomial.fit(x, drift, 2)(places) if len(places) > 3 else drift.mean()
    return np.column_stack([places, peak + course + weights @ offsets / weights.sum(axis=1)])


def _nearest_lines(pixels: Array, owners: Array, centres: Sequence[Array], body: float) -> Array:
    """For each character, the line whose bodies it lies in or, for a sign, lies nearest to."""
    keep = (np.arange(len(owners)) % 5 == 0) | (np.diff(owners, prepend=-1) > 0)
    (x, y), owners = pixels[keep].T, owners[keep]
    pulls = []
    for centre in centres:
        beyond = np.maximum(centre[0, 0] - x, x - centre[-1, 0]).clip(min=0)
        away = np.hypot(y - np.interp(x, *centre.T), beyond / 6) / body
        pulls.append(np.bincount(owners, 1 / (1 + (2 * away) ** 2)))
    return np.argmax(pulls, axis=0)
