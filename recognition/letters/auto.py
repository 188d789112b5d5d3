"""The default method: a small convolutional network on gradient maps of augmented letters."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.letters.directions import centred, direction_maps, squared
from recognition.letters.network import BATCH, Network, fit_network
from recognition.letters.reader import LetterSettings, Progress, State
from recognition.letters.warping import Warper

_EPOCHS = 27
_STEPS_PER_CLASS = 12
# The upper bound keeps any training to a few minutes.
_FEWEST_STEPS, _MOST_STEPS = 40, 3600


@dataclass(frozen=True, eq=False)
class AutoReader:
    """`sharpness` is the inverse temperature of the softmax (temperature scaling)."""

    network: Network
    sharpness: float = 1.0

    @classmethod
    def fit(
        cls, inks: Sequence[Array], classes: Array, settings: LetterSettings, progress: Progress
    ) -> Self:
        rng, count = np.random.default_rng(settings.seed), int(classes.max()) + 1
        wanted = max(_EPOCHS * len(inks) // BATCH, _STEPS_PER_CLASS * count)
        steps = int(np.clip(wanted, _FEWEST_STEPS, _MOST_STEPS))
        return cls.of(fit_network(_batches(inks, classes, steps, rng), steps, count, rng, progress))

    @classmethod
    def of(cls, network: Network, sharpness: float = 1.0) -> Self:
        """With the weights rounded as they are saved, so that saving changes no answer."""
        return cls.restore(*cls(network, sharpness).state())

    def confidences(self, inks: Sequence[Array]) -> Array:
        return softmax(self.sharpness * self.network.scores(maps_of(inks)).astype(float))

    def state(self) -> State:
        weights = {name: array.astype(np.float16) for name, array in self.network.weights.items()}
        return {"sharpness": self.sharpness}, weights

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        weights = {name: array.astype(np.float32) for name, array in arrays.items()}
        return cls(Network(weights), float(values["sharpness"]))


def maps_of(inks: Sequence[Array]) -> Array:
    return direction_maps([centred(squared(ink)) for ink in inks], _aspects(inks))


def _aspects(inks: Sequence[Array]) -> Array:
    return np.array([ink.shape[1] / ink.shape[0] for ink in inks])


def _batches(
    inks: Sequence[Array], classes: Array, steps: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    pictures, aspects = [squared(ink) for ink in inks], _aspects(inks)
    warp = Warper(len(pictures[0]), rng)
    # Each class is drawn equally often, however few its samples.
    chances = 1 / np.bincount(classes)[classes]
    chances /= chances.sum()
    for step in range(steps):
        chosen = rng.choice(len(inks), BATCH, p=chances)
        # Widely varied, so that a model trained on stretched letters can read unstretched ones.
        stretched = aspects[chosen] * np.exp(rng.normal(0, 0.3, BATCH))
        # Towards the end more letters are shown as they are, to settle the fine distinctions.
        plain = rng.random(BATCH) < np.interp(step / steps, (0.5, 1), (0.05, 0.7))
        warped = [
            centred(pictures[index] if as_is else warp(pictures[index]))
            for index, as_is in zip(chosen, plain, strict=True)
        ]
        yield direction_maps(warped, stretched), classes[chosen]
