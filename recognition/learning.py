"""What the networks for ink and for scanned letters have in common while they learn."""

import numpy as np

from recognition.arrays import Array
from recognition.candidates import softmax


def cross_entropy_gradient(scores: Array, classes: Array, smoothing: float) -> Array:
    """Of the batch's mean loss with smoothed labels, with respect to the scores."""
    error = softmax(scores)
    error -= smoothing / error.shape[1]
    error[np.arange(len(classes)), classes] -= 1 - smoothing
    error /= len(classes)
    return error


def adam_rates(peak: float, warm_up: int, step: int, steps: int) -> tuple[float, float]:
    """A rate that rises and then falls to zero, and the same with Adam's bias corrections."""
    rate = peak * min(1, step / warm_up) * (1 - (step - 1) / steps)
    return rate, rate * (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
