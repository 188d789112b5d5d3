"""The shipped linear model of the size of a hand."""

from functools import cache
from pathlib import Path

from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "cleaning.model"
MODEL_KIND = "page-cleaning"


@cache
def cleaning_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)
