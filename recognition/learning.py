"""The loss, optimiser and training loop that the networks for ink and for letters share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.candidates import softmax

_BETA_1, _BETA_2 = 0.9, 0.99


def cross_entropy_gradient(scores: Array, classes: Array, smoothing: float) -> Array:
    """Gradient of the mean cross-entropy with label smoothing, by the (batch, classes) scores."""
    error = softmax(scores)
    error -= smoothing / error.shape[1]
    error[np.arange(len(classes)), classes] -= 1 - smoothing
    error /= len(classes)
    return error


@dataclass(frozen=True)
class AdamW:
    """Adam with decoupled weight decay, under a linear warm-up and a linear decay to zero."""

    peak_rate: float
    weight_decay: float
    warm_up_steps: int

    def train(
        self,
        weights: Mapping[str, Array],
        gradients: Iterable[Mapping[str, Array]],
        steps: int,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        """Update `weights` in place. `gradients` is lazy: each batch sees the latest weights."""
        means, squares = (
            {name: np.zeros_like(weight) for name, weight in weights.items()} for _ in range(2)
        )
        for step, batch in zip(range(1, steps + 1), gradients, strict=False):
            rate = self.peak_rate * min(1, step / self.warm_up_steps) * (1 - (step - 1) / steps)
            corrected = rate * (1 - _BETA_2**step) ** 0.5 / (1 - _BETA_1**step)
            for name, gradient in batch.items():
                change = _adam_direction(gradient, means[name], squares[name])
                change *= corrected
                weight = weights[name]
                weight *= 1 - rate * self.weight_decay
                weight -= change
            progress(step, steps)


def _adam_direction(gradient: Array, mean: Array, square: Array) -> Array:
    """Update both moments in place, and give their ratio in the gradient's own memory.

    The moments omit Adam's factors of (1 - beta), which cancel in the ratio for these betas.
    """
    # The offset keeps a dead unit's averages from decaying into slow subnormal numbers.
    gradient += 1e-12
    mean *= _BETA_1
    mean += gradient
    square *= _BETA_2
    square += np.square(gradient, out=gradient)
    root = np.sqrt(square, out=gradient)
    root += 1e-7
    return np.divide(mean, root, out=root)
