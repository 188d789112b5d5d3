"""The ink recognisers by name, and how they are trained, saved and loaded."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import numpy as np

from recognition.ink.preprocessing import pen_paths
from recognition.ink.recognisers.protocol import Recogniser
from recognition.ink.sample import Ink
from recognition.ink.settings import InkSettings
from recognition.modelfile import UNFIT, ModelFile, check_labels, check_parameters
from recognition.support.errors import KaippadaError, ModelError, UnsuitableError, UsageError

MODEL_KIND = "ink"
_ROUNDING = 1e-3

# Name: (module within recognition.ink, class). A module is imported when its method is used.
METHODS = {
    "auto": ("auto.recogniser", "AutoRecogniser"),
    "direction-knn": ("recognisers.published", "DirectionNeighbours"),
    "direction-kohonen": ("recognisers.published", "DirectionMap"),
    "direction-dtw": ("recognisers.published", "DirectionWarping"),
    "direction-svm": ("recognisers.published", "DirectionSvm"),
    "context-kohonen": ("recognisers.published", "ContextMap"),
    "primitive-svm": ("primitives.cluster_svm", "ClusterSvm"),
    "primitive-automaton": ("primitives.automaton", "PrimitiveAutomaton"),
    "five-number-mlp": ("recognisers.five_numbers", "FiveNumberPerceptron"),
    "five-number-knn": ("recognisers.five_numbers", "FiveNumberNeighbours"),
    "three-layer": ("layers", "LayeredRecogniser"),
}


def recogniser_class(method: str) -> type[Recogniser]:
    if method not in METHODS:
        raise UsageError(f"No ink method is called {method!r}. Use one of: {', '.join(METHODS)}.")
    module, name = METHODS[method]
    return getattr(import_module(f"recognition.ink.{module}"), name)


def train_recogniser(
    samples: Sequence[Ink], method: str = "auto", settings: InkSettings | None = None
) -> Recogniser:
    """A new recogniser that knows the labels of `samples` and no others."""
    kind = recogniser_class(method)
    require_labelled(samples)
    if len({sample.label for sample in samples}) < 2:
        raise UnsuitableError("Training needs samples of at least two labels. Add more symbols.")
    return kind.train(samples, settings or InkSettings())


def require_labelled(samples: Sequence[Ink]) -> None:
    for number, sample in enumerate(samples, 1):
        if not sample.label:
            raise UnsuitableError(f"Sample {number} has no label. Give each sample one.")
        pen_paths(sample)


def save_recogniser(recogniser: Recogniser, path: Path, fitted_on: str | None = None) -> str:
    """Write the model file and return its id. Without `fitted_on`, it is taken for a user's."""
    if fitted_on is None:
        script = getattr(recogniser, "script", None)
        fitted_on = f"the shipped {script} model, and own samples" if script else "own samples"
    values, arrays = recogniser.state()
    model = ModelFile(MODEL_KIND, fitted_on, {"method": recogniser.name, "state": values}, arrays)
    model.save(path)
    return model.id


def load_recogniser(path: Path) -> Recogniser:
    model = ModelFile.load(path, MODEL_KIND)
    try:
        kind = recogniser_class(model.settings["method"])
        check_parameters(model.arrays)
        recogniser = kind.restore(model.settings["state"], model.arrays)
        # Parts that do not fit together should fail here, where the file can be named.
        check_labels(recogniser.labels, model.arrays)
        with np.errstate(all="ignore"):
            (trial,) = recogniser.recognize([Ink((np.array([[0.0, 0], [40, 60], [80, 0]]),))])
        if not all(-_ROUNDING < each.confidence < 1 + _ROUNDING for each in trial.candidates):
            raise ValueError("its confidences are not shares")
    except (KaippadaError, *UNFIT) as error:
        raise ModelError(
            f"{path}: this release cannot use the model. Upgrade kaippada, or train it again."
        ) from error
    return recogniser
