"""Rebuild the classifier of single marks. It builds on `training.separation`, so run that first."""

import numpy as np
import torch
from torch import Tensor

from forensic.cleaning.marks import (
    FAINTEST,
    MODEL_KIND,
    MODEL_PATH,
    Blobs,
    logits_of,
    mark_features,
    shapes_for,
)
from forensic.cleaning.network import CellScores
from forensic.cleaning.ruling import remove_rules
from recognition.arrays import Array
from recognition.modelfile import ModelFile
from training.exhibits.composing import RULE, Stock, finished
from training.exhibits.drawing import Random
from training.exhibits.hands import FITTED_ON, HandSheet, hand_sheets
from training.exhibits.pages import page_layers
from training.networks import Trainable, fit

PAGES, STEPS = 1800, 3000
_MARKS_A_PAGE, _BATCH = 160, 768


def examples(
    sheets: list[HandSheet], stock: Stock, rng: Random, pages: int = PAGES
) -> tuple[Array, Array]:
    """Features of marks, drawn more often the larger they are, and each layer's share of them."""
    sides = [[sheet for sheet in sheets if sheet.real == real] for real in (True, False)]
    rows, truths = [], []
    for page in range(pages):
        side = sides[page % 2]
        darkness, layers = finished(page_layers(side[rng.integers(len(side))], stock, rng), rng)
        darkness = np.ascontiguousarray(darkness)
        if layers[RULE].any():
            darkness = remove_rules(darkness, FAINTEST)[0]
        blobs = Blobs.of(darkness, FAINTEST)
        if len(blobs.areas) < 5:
            continue
        features = mark_features(
            blobs, darkness, CellScores.of(darkness, darkness > FAINTEST).shares
        )
        truth = np.column_stack([blobs.mean(layer.take(blobs.at)) for layer in layers])
        odds = np.sqrt(blobs.areas.clip(max=6000)) * (truth.sum(axis=1) > 0.03) + 1e-9
        chosen = rng.choice(len(odds), _MARKS_A_PAGE, p=odds / odds.sum())
        rows.append(features[chosen])
        truths.append(truth[chosen] / (truth[chosen].sum(axis=1, keepdims=True) + 1e-6))
    return np.vstack(rows), np.vstack(truths).astype(np.float32)


def train(features: Array, truth: Array, rng: Random, steps: int = STEPS) -> None:
    torch.manual_seed(0)
    centre, spread = features.mean(axis=0), features.std(axis=0) + 1e-3
    inputs, wanted = torch.from_numpy((features - centre) / spread), torch.from_numpy(truth)
    network = Trainable(shapes_for(len(centre)))

    def loss() -> Tensor:
        some = rng.integers(len(inputs), size=_BATCH)
        # Noise keeps it from learning single pages by heart.
        noisy = inputs[some] + 0.2 * torch.randn(_BATCH, len(centre))
        predicted = logits_of(network, noisy[None, None].permute(0, 3, 1, 2))[0, :, 0].T
        return -(predicted.float().log_softmax(1) * wanted[some]).sum(1).mean()

    def save() -> None:
        arrays = network.arrays() | {"centre": centre, "spread": spread}
        ModelFile(MODEL_KIND, FITTED_ON, {}, arrays).save(MODEL_PATH)

    fit(network, loss, steps, save)


def main() -> None:
    sheets = list(hand_sheets(np.random.default_rng(0)))
    stock = Stock.of(sheets, np.random.default_rng(1))
    train(*examples(sheets, stock, np.random.default_rng(4)), np.random.default_rng(5))
    print(f"{MODEL_PATH}: {ModelFile.load(MODEL_PATH, MODEL_KIND).id}")


if __name__ == "__main__":
    main()
