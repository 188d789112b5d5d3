"""Rebuild the network that tells handwriting from print, stamps, grounds and scribbles."""

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from forensic.cleaning.network import (
    CELL,
    MODEL_KIND,
    MODEL_PATH,
    SHAPES,
    as_picture,
    decode,
    edge_histograms,
    encode,
)
from recognition.modelfile import ModelFile
from training.exhibits.composing import HAND, Stock, exhibit
from training.exhibits.hands import FITTED_ON, hand_sheets
from training.networks import Trainable, batch_of, fit

STEPS = 7000
_BATCH, _SIDE = 22, 128
_MIXED, _OTHERS = 3, 3


def loss_on(network: Trainable, stock: Stock, rng: np.random.Generator) -> Tensor:
    """Cross entropy with each layer's share of the darkness, wherever there is a mark."""
    squares = [exhibit(stock, rng, _SIDE) for _ in range(_BATCH)]
    seen = [np.ascontiguousarray(darkness) for darkness, _ in squares]
    edges = batch_of([edge_histograms(darkness) for darkness in seen])
    layers = torch.from_numpy(np.stack([truth for _, truth in squares]))
    total = layers.sum(1, keepdim=True) + 1e-3
    weight = (torch.from_numpy(np.stack(seen))[:, None] / 255).sqrt() * (total * 12).clamp(max=1)
    weight /= (weight.mean((1, 2, 3), keepdim=True) + 0.02).sqrt()  # Or bold squares would rule.
    shares = layers * (weight / total)

    eighth, coarse = encode(network, edges)
    cells = _entropy(network.layer("glance", coarse), shares, CELL) / weight.mean()
    # The decoder costs the most, so it sees only the most mixed squares and a few others.
    own = layers[:, HAND : HAND + 1] / total
    order = (weight * own * (1 - own)).sum((1, 2, 3)).argsort(descending=True).numpy()
    some = np.append(order[:_MIXED], rng.permutation(order[_MIXED:])[:_OTHERS]).tolist()
    picture = batch_of([as_picture(seen[index]) for index in some])
    logits, features = decode(network, picture, edges[some], (eighth[some], coarse[some]))
    share = functional.binary_cross_entropy_with_logits(logits.float(), own[some], weight[some])
    kind = _entropy(network.layer("kind", features), shares[some], 4)
    return cells + (0.8 * share + 0.1 * kind) / weight[some].mean()


def _entropy(logits: Tensor, shares: Tensor, cell: int) -> Tensor:
    pooled = shares.unflatten(2, (-1, cell)).mean(3).unflatten(3, (-1, cell)).mean(4)
    return -(logits.float().log_softmax(1) * pooled).sum(1).mean()


def train(stock: Stock, rng: np.random.Generator, steps: int = STEPS) -> None:
    torch.manual_seed(0)
    network = Trainable(SHAPES)

    def save() -> None:
        ModelFile(MODEL_KIND, FITTED_ON, {}, network.arrays()).save(MODEL_PATH)

    fit(network, lambda: loss_on(network, stock, rng), steps, save)


def main() -> None:
    stock = Stock.of(list(hand_sheets(np.random.default_rng(0))), np.random.default_rng(1))
    train(stock, np.random.default_rng(2))
    print(f"{MODEL_PATH}: {ModelFile.load(MODEL_PATH, MODEL_KIND).id}")


if __name__ == "__main__":
    main()
