"""A recogniser of pen input as Python callers see it, whatever its method."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Self

from recognition.candidates import Recognition
from recognition.ink.auto.recogniser import AutoRecogniser
from recognition.ink.auto.shipped import shipped_recogniser
from recognition.ink.reading.reader import Reading, read_text
from recognition.ink.recognisers import load_recogniser, save_recogniser, train_recogniser
from recognition.ink.recognisers.protocol import Recogniser
from recognition.ink.sample import Ink
from recognition.ink.settings import read_settings
from recognition.scripts.inventory import get_script
from recognition.scripts.wordlist import find_words
from recognition.support.errors import UsageError


class InkModel:
    """Get one from `shipped`, `load` or `train`. It never changes."""

    def __init__(self, recogniser: Recogniser) -> None:
        self._recogniser = recogniser

    @classmethod
    def shipped(cls, script: str) -> Self:
        return cls(shipped_recogniser(script))

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        return cls(load_recogniser(Path(path)))

    @classmethod
    def train(
        cls,
        samples: Sequence[Ink],
        method: str = "auto",
        settings: str | PathLike[str] | None = None,
    ) -> Self:
        """A model of these labels alone. `settings` is a TOML file, for a published method."""
        if settings and method == "auto":
            raise UsageError("The auto method has no settings. Name a published method.")
        chosen = read_settings(Path(settings)) if settings else None
        return cls(train_recogniser(samples, method, chosen))

    @property
    def method(self) -> str:
        return self._recogniser.name

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self._recogniser.labels)

    def recognize(self, samples: Sequence[Ink], top: int = 5) -> list[Recognition]:
        """For each sample, the likeliest symbols."""
        if top < 1:
            raise UsageError(f"The top {top} would list no symbol. Give 1 or more.")
        return self._recogniser.recognize(samples, top)

    def read(
        self,
        ink: Ink,
        *,
        script: str | None = None,
        words: str | PathLike[str] | None = None,
        to: str | None = None,
        break_words: bool = False,
    ) -> Reading:
        """The text of one or more lines. A model trained from nothing needs the `script`."""
        recogniser = self._auto("read words")
        script = script or recogniser.script
        if not script:
            raise UsageError("Give the script whose rules apply: malayalam, grantha or ethiopic.")
        if recogniser.script not in (None, script):
            raise UsageError(f"This is a model of {recogniser.script}. Leave out the script.")
        listed = find_words(Path(words), get_script(script)) if words else None
        return read_text(ink, script, recogniser, listed, to, break_words)

    def taught(self, samples: Sequence[Ink]) -> Self:
        """A copy that also knows these labelled samples. Their labels may be new."""
        return type(self)(self._auto("be taught").taught(samples))

    def save(self, path: str | PathLike[str]) -> None:
        save_recogniser(self._recogniser, Path(path))

    def _auto(self, task: str) -> AutoRecogniser:
        if not isinstance(self._recogniser, AutoRecogniser):
            raise UsageError(f"A {self.method} model cannot {task}. Train one with method auto.")
        return self._recogniser
