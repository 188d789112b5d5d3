"""Rebuild the two networks that read the size of the hand and restore the pen's path."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from forensic.cleaning import restoration
from forensic.cleaning.binarize import half_height_mask
from forensic.cleaning.measures import measure_hand
from forensic.cleaning.standard import oversize
from forensic.page import HAND_SIZE
from forensic.strokes.thinning import centre_lines
from recognition.arrays import Array
from recognition.modelfile import ModelFile
from training.damage import damaged
from training.exhibits.drawing import Random, between, scaled, window
from training.exhibits.hands import FITTED_ON, SOURCE_SIZE, HandSheet, hand_sheets
from training.networks import Trainable, batch_of, fit

PATH_STEPS, SIZE_STEPS = 4500, 3500
_PATH_SIDE, _SIZE_SIDE = 96, 160
_PATH_BATCH, _SIZE_BATCH = 24, 24
_POOL, _FRESH = 1500, 6  # Damage is slow to make, so an example is used several times.
_LEVELS = 16  # Of a distance, to a pixel.


@dataclass(frozen=True, eq=False)
class Original:
    """A clean sheet, the `size` of its hand, and each pixel's distance from the pen's path."""

    darkness: Array
    distance: Array
    size: float
    places: Array
    real: bool

    @classmethod
    def of(cls, sheet: HandSheet) -> "Original | None":
        hand = measure_hand(half_height_mask(scaled(sheet.darkness, HAND_SIZE / SOURCE_SIZE)))
        if hand is None:
            return None
        lines = centre_lines(half_height_mask(cv2.GaussianBlur(sheet.darkness, (0, 0), 0.8)))
        distance = cv2.distanceTransform((~lines).view(np.uint8), cv2.DIST_L2, 5)
        distance = cv2.convertScaleAbs(cv2.GaussianBlur(distance, (0, 0), 0.8), alpha=_LEVELS)
        size = SOURCE_SIZE * float(np.exp(np.clip(oversize(hand), -0.5, 0.5)))
        return cls(sheet.darkness, distance, size, np.argwhere(lines)[::50, ::-1], sheet.real)


def example(original: Original, rng: Random, side: int, zoom: float) -> tuple[Array, Array]:
    """Damaged writing at `zoom` times the standard size, and its path drawn with one pen."""
    hand = between(rng, 9, 22)
    scanned = round(side * hand / (zoom * HAND_SIZE))
    centre = original.places[rng.integers(len(original.places))] + rng.normal(0, 8, 2)
    shape = np.array([[1, rng.normal(0, 0.12)], [0, 1]]) * rng.choice([1, -1], p=[0.85, 0.15])
    turn = rng.normal(0, 3)
    seen = window(original.darkness, centre, scanned, turn, hand / original.size, shape=shape)
    seen = damaged(seen, hand, rng, rng.choice([0, 0.5, 1, 1.4], p=[0.15, 0.1, 0.45, 0.3]))
    factor = zoom * HAND_SIZE / original.size
    nearness = window(255 - original.distance, centre, side, turn, factor, shape=shape)
    apart = (255 - nearness.astype(np.float32)) * factor / _LEVELS
    path = ((restoration.PEN_WIDTH / 2 - apart) / 1.2 + 0.5).clip(0, 1)
    # A resize moves the corner of the grid, and so is done as the same warp.
    seen = cv2.GaussianBlur(seen, (0, 0), 0.4 * np.sqrt(max((scanned / side) ** 2 - 1, 0.01)))
    seen = window(seen, np.full(2, scanned / 2), side, 0, zoom * HAND_SIZE / hand)
    # Where nothing at all is left, nothing is to be made up.
    return seen, path * (cv2.dilate(seen, np.ones((9, 9), np.uint8)) > 20)


def _batches(make: Callable[[], tuple], size: int, rng: Random) -> Callable[[], list[Sequence]]:
    pool = [make() for _ in range(_POOL)]

    def batch() -> list[Sequence]:
        for at in rng.integers(_POOL, size=_FRESH):
            pool[at] = make()
        return list(zip(*(pool[at] for at in rng.integers(_POOL, size=size)), strict=True))

    return batch


def fit_path(drawn: Callable[[], Original], rng: Random, steps: int) -> dict[str, Array]:
    network = Trainable(restoration.PATH_SHAPES)
    batch = _batches(
        lambda: example(drawn(), rng, _PATH_SIDE, float(np.exp(rng.normal(0, 0.13)))),
        _PATH_BATCH,
        rng,
    )

    def loss() -> Tensor:
        seen, paths = batch()
        logits = restoration.path_logits(network, batch_of([*map(restoration.as_input, seen)]))
        truth = torch.from_numpy(np.stack(paths))[:, None].float()
        return 10 * functional.binary_cross_entropy_with_logits(logits.float(), truth)

    fit(network, loss, steps, lambda: None)
    return network.arrays()


def fit_size(drawn: Callable[[], Original], rng: Random, steps: int) -> dict[str, Array]:
    network = Trainable(restoration.SIZE_SHAPES)

    def make() -> tuple[Array, float]:
        # Half are near the standard size, where the answer must be exact.
        log_zoom = rng.normal(0, 0.15) if rng.random() < 0.5 else rng.uniform(-0.6, 1.5)
        return example(drawn(), rng, _SIZE_SIDE, float(np.exp(log_zoom)))[0], log_zoom

    batch = _batches(make, _SIZE_BATCH, rng)

    def loss() -> Tensor:
        seen, sizes = batch()
        darkness = batch_of([*map(restoration.as_input, seen)])
        votes = restoration.size_votes(network, darkness).float()
        cover = functional.avg_pool2d((darkness > 60 / 255).float(), restoration.SIZE_CELL)[:, 0]
        weights = votes[:, 1].clamp(-6, 6).exp() * cover + 1e-6
        said = (weights * votes[:, 0]).sum((1, 2)) / weights.sum((1, 2))
        return functional.smooth_l1_loss(said, torch.tensor(sizes).float(), beta=0.1)

    fit(network, loss, steps, lambda: None)
    return network.arrays()


def train(
    sheets: Sequence[HandSheet], part: Callable[..., dict[str, Array]], steps: int
) -> dict[str, Array]:
    torch.manual_seed(0)
    cv2.setNumThreads(1)
    rng, originals = np.random.default_rng(3), [*filter(None, map(Original.of, sheets))]
    sides = [[each for each in originals if each.real == real] for real in (True, False)]

    def drawn() -> Original:
        side = sides[int(rng.random() < 0.4)]
        return side[rng.integers(len(side))]

    return part(drawn, rng, steps)


def main() -> None:
    sheets = list(hand_sheets(np.random.default_rng(0), traced=240))
    arrays = train(sheets, fit_path, PATH_STEPS) | train(sheets, fit_size, SIZE_STEPS)
    model = ModelFile(restoration.MODEL_KIND, FITTED_ON, {}, arrays)
    model.save(restoration.MODEL_PATH)
    print(f"{restoration.MODEL_PATH}: {model.id}")


if __name__ == "__main__":
    main()
