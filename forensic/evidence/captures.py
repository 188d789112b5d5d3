"""Simulated captures of a reference page. A pair of them is a condition, with its own ratios.

Sizes are in units of the hand, so a capture is as hard at one resolution as at another. Each comes
from one of a few simulated devices, mild to harsh, because pages of one case often share a device.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from forensic.methods.protocol import Restoring
from forensic.page import HAND_SIZE, Page, Region, Writing
from recognition.arrays import Array

Random = np.random.Generator
AS_GIVEN = "as given"
LOW_RESOLUTION, PHOTOGRAPH, PHOTOCOPY = "low resolution", "photograph", "photocopy"
DEGRADED = "degraded"
DEVICES = 3
_SCAN_HAND = 19.0  # The size of an ordinary hand at 300 dpi, in pixels.
# Blur in hands, toner grain and threshold as shares of black, and generations of copying.
_COPIERS = ((0.05, 0.035, 0.42, 1), (0.06, 0.07, 0.31, 2), (0.075, 0.05, 0.27, 3))
# Scale, blur in pixels, light in the darkest corner, noise in grey levels, and JPEG quality.
_CAMERAS = ((0.9, 0.6, 0.7, 1.5, 85), (0.65, 0.9, 0.4, 3, 70), (0.42, 0.6, 0.55, 4, 55))
_DEGRADED_HAND = 12.0
_COARSE_SCALES = (0.55, 0.4, 0.28)

Condition = tuple[str, str]
CLEAN: Condition = (AS_GIVEN, AS_GIVEN)


@dataclass(frozen=True)
class Sheet:
    """The written part of a page in grey, and the size of its hand in these pixels."""

    grey: Array
    hand: float

    @classmethod
    def of(cls, page: Page, writing: Writing) -> "Sheet":
        """Level and upright, at the page's own resolution but no finer than a 300 dpi scan."""
        from forensic.segmentation.cutting import cut

        hand = min(writing.capture.resolution if writing.capture else HAND_SIZE, _SCAN_HAND)
        whole = Region(0, 0, *writing.ink.shape[::-1])
        return cls(cut(page, writing, whole, hand / HAND_SIZE), hand)


def _copied(sheet: Sheet, device: int, random: Random) -> Array:
    """Generations of blur, toner grain and a hard threshold, and then specks."""
    import cv2

    from forensic.cleaning.paper import flatten

    blur, grain, level, generations = _COPIERS[device]
    darkness = 255 - flatten(sheet.grey, 2 * round(2 * sheet.hand) + 1).astype(np.float32)
    darkness -= np.median(darkness[::4, ::4])
    darkness = (darkness / max(float(np.quantile(darkness[::2, ::2], 0.995)), 1)).clip(0, 1)
    noise = cv2.GaussianBlur(random.standard_normal(darkness.shape, np.float32), (0, 0), 1)
    noise *= grain / noise[::4].std()
    for generation in range(generations):
        toner = cv2.GaussianBlur(darkness, (0, 0), blur * sheet.hand)
        darkness = (toner + np.roll(noise, 37 * generation, 0) > level).astype(np.float32)
    count = int(darkness.size / sheet.hand**2 / 40)
    for x, y in random.integers(0, darkness.shape[::-1], (count, 2)).tolist():
        cv2.circle(darkness, (x, y), int(random.uniform(0.05, 0.18) * sheet.hand), 1, -1)
    return cv2.GaussianBlur((255 - 255 * darkness).astype(np.uint8), (0, 0), 0.6)


def _photographed(sheet: Sheet, device: int, random: Random) -> Array:
    """Smaller, soft, unevenly lit, noisy and compressed, as a phone sends it."""
    import cv2

    scale, blur, darkest, noise, quality = _CAMERAS[device]
    small = _reduced(sheet.grey, max(scale, 5 / sheet.hand))
    corners = random.permutation([darkest, 0.75, 0.85, 1]).reshape(2, 2).astype(np.float32)
    lit = 45 + 0.72 * cv2.GaussianBlur(small.astype(np.float32), (0, 0), blur)
    lit *= cv2.resize(corners, small.shape[::-1])
    lit += noise * random.standard_normal(lit.shape, np.float32)
    settings = [cv2.IMWRITE_JPEG_QUALITY, quality]
    packed = cv2.imencode(".jpg", lit.clip(0, 255).astype(np.uint8), settings)[1]
    return cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE)


def _coarse(sheet: Sheet, device: int, random: Random) -> Array:
    """As at 85 to 165 dpi."""
    return _reduced(sheet.grey, max(_COARSE_SCALES[device], 4 / sheet.hand))


def _degraded(sheet: Sheet, device: int, random: Random) -> Array:
    from forensic.cleaning.paper import flatten
    from forensic.strokes import damage

    grey = _reduced(flatten(sheet.grey, 2 * round(2 * sheet.hand) + 1), _DEGRADED_HAND / sheet.hand)
    how = (damage.carbon_copy, damage.pencil_in_black_and_white, damage.felt_tip)[device]
    return damage.damaged(how, grey, sheet.hand * len(grey) / len(sheet.grey), random)


def _reduced(grey: Array, factor: float) -> Array:
    import cv2

    factor = min(factor, 0.9)
    return cv2.resize(grey, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)


CAPTURES: dict[str, Callable[[Sheet, int, Random], Array]] = {
    LOW_RESOLUTION: _coarse,
    PHOTOGRAPH: _photographed,
    PHOTOCOPY: _copied,
    DEGRADED: _degraded,
}
CAPTURE_NAMES = (AS_GIVEN, *CAPTURES)


def captures_for(method: object) -> list[str]:
    """A restored path is much the same from any machine, so harsh damage stands for all of them."""
    return [name for name in CAPTURES if (name == DEGRADED) == isinstance(method, Restoring)]


def condition_of(first: str, second: str) -> Condition:
    """The same whichever side has which capture."""
    return (first, second) if severity(first) <= severity(second) else (second, first)


def severity(capture: str) -> int:
    return CAPTURE_NAMES.index(capture)


@dataclass(frozen=True, eq=False)
class WriterMeans:
    """For each capture, the numbers of the writers who have pages in it, and a vector for each."""

    by_capture: Mapping[str, tuple[Array, Array]]

    def rows(self, condition: Condition, without: Collection[int]) -> Array:
        """A condition's cohort. Its writers stand in it as given and in each of its captures, so
        that whitening learns what the capture does to every hand, and takes that out.
        """
        (first, _), (second, _) = (self.by_capture[capture] for capture in condition)
        wanted = np.setdiff1d(np.intersect1d(first, second), list(without))
        tables = (self.by_capture[capture] for capture in dict.fromkeys((AS_GIVEN, *condition)))
        return np.concatenate([means[np.isin(writers, wanted)] for writers, means in tables])

    def shift(self, capture: str, without: Collection[int]) -> Array | None:
        """How a capture moves a writer's vector, on average; None if it was not measured."""
        if capture not in self.by_capture:
            return None
        wanted = np.setdiff1d(self.by_capture[capture][0], list(without))
        moved, given = (
            means[np.isin(writers, wanted)].mean(axis=0)
            for writers, means in (self.by_capture[capture], self.by_capture[AS_GIVEN])
        )
        return moved - given
