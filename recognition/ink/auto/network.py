"""A multilayer perceptron with one hidden ReLU layer, in NumPy.

scikit-learn's has no dropout, input noise or label smoothing, and with a dozen writers to learn
from, those are what carry it over to a new hand.
"""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.learning import AdamW, cross_entropy_gradient

_BATCH = 256
_OPTIMISER = AdamW(peak_rate=4e-3, weight_decay=0.15, warm_up_steps=20)
_DROPOUT = 0.2
_NOISE = 0.55
_SMOOTHING = 0.05


@dataclass(frozen=True, eq=False)
class Network:
    hidden: Array
    hidden_bias: Array
    output: Array
    output_bias: Array

    def scores(self, inputs: Array) -> Array:
        """Log-scale scores, a row per input and a column per class."""
        active = np.maximum(inputs @ self.hidden + self.hidden_bias, 0)
        return active @ self.output + self.output_bias


def fit_network(
    inputs: Array, classes: Array, units: int, epochs: int, rng: np.random.Generator
) -> Network:
    """Cross-entropy by AdamW, with a rate that falls to zero."""
    count = int(classes.max()) + 1
    shapes = [(inputs.shape[1], units), (units,), (units, count), (count,)]
    weights = [
        rng.standard_normal(shape, np.float32) * (0.5 / shape[0] ** 0.5 if shape[1:] else 0)
        for shape in shapes
    ]
    network = Network(*weights)
    order = np.concatenate([rng.permutation(len(inputs)) for _ in range(epochs)])
    batches = np.array_split(order, max(1, len(order) // _BATCH))
    gradients = (_gradients(network, inputs[batch], classes[batch], rng) for batch in batches)
    _OPTIMISER.train(vars(network), gradients, len(batches))
    return network


def _gradients(
    network: Network, inputs: Array, classes: Array, rng: np.random.Generator
) -> dict[str, Array]:
    inputs = inputs + _NOISE * rng.standard_normal(inputs.shape, np.float32)
    active = inputs @ network.hidden + network.hidden_bias
    passed = (active > 0) & (rng.random(active.shape, np.float32) > _DROPOUT)
    gate = passed * np.float32(1 / (1 - _DROPOUT))
    active *= gate
    scores = active @ network.output + network.output_bias
    error = cross_entropy_gradient(scores, classes, _SMOOTHING)
    back = (error @ network.output.T) * gate
    return {
        "hidden": inputs.T @ back,
        "hidden_bias": back.sum(axis=0),
        "output": active.T @ error,
        "output_bias": error.sum(axis=0),
    }
