"""The whole-script models that come with the package, and a user's own additions to them."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from recognition.ink.auto.recogniser import AutoRecogniser
from recognition.ink.recognisers import load_recogniser, save_recogniser
from recognition.ink.sample import Ink
from recognition.scripts.inventory import get_script
from recognition.support.errors import ModelError


def shipped_path(script: str) -> Path:
    return Path(__file__).parents[2] / "models" / f"ink-{get_script(script).name}.model"


@cache
def shipped_recogniser(script: str) -> AutoRecogniser:
    return load_teachable(shipped_path(script))


def load_teachable(path: Path) -> AutoRecogniser:
    recogniser = load_recogniser(path)
    if not isinstance(recogniser, AutoRecogniser):
        raise ModelError(
            f"{path}: a {recogniser.name} model cannot do this. Give one trained with method auto."
        )
    return recogniser


def own_recogniser(script: str, path: Path) -> AutoRecogniser:
    """The user's model at `path`; until something has been taught, the shipped one."""
    if not path.exists():
        return shipped_recogniser(script)
    recogniser = load_teachable(path)
    if recogniser.script != script:
        raise ModelError(f"{path}: this is not a model of {script}. Give another file.")
    return recogniser


def teach(script: str, path: Path, samples: Sequence[Ink]) -> AutoRecogniser:
    """Add labelled samples to the user's model at `path`, which is made if need be."""
    recogniser = own_recogniser(script, path).taught(samples)
    save_recogniser(recogniser, path)
    return recogniser
