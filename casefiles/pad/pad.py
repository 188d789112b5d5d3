"""A lab's pad, and all that can be done with it."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from casefiles.pad import kept_ink
from casefiles.pad.corrections import Correction, PadReading, corrected
from casefiles.pad.kept_ink import KeptInk
from casefiles.pad.shape_cache import with_shape_cache
from casefiles.store.database import Store
from recognition.ink.auto.recogniser import AutoRecogniser
from recognition.ink.auto.shipped import own_recogniser, shipped_recogniser, teach
from recognition.ink.formats import encode_ink
from recognition.ink.reading.reader import read_text
from recognition.ink.sample import Ink
from recognition.scripts.inventory import SCRIPTS, get_script
from recognition.scripts.wordlist import WordList, find_words
from recognition.support.errors import InputError, ModelError, UsageError

_COMPLETIONS = 5


class Pad:
    """`words` is a word list, which serves each script that it has words in."""

    def __init__(self, lab_folder: Path, words: Path | None = None) -> None:
        self._store = Store(lab_folder)
        self._recognisers: dict[str, AutoRecogniser] = {}
        self._words: dict[str, WordList | None] = _own_words(words) if words else {}
        self._teaching = threading.Lock()

    def model_path(self, script: str) -> Path:
        return self._store.folder / "models" / f"ink-{get_script(script).name}.model"

    def words(self, script: str) -> WordList | None:
        if script not in self._words:
            self._words[script] = find_words(None, get_script(script))
        return self._words[script]

    def recogniser(self, script: str) -> AutoRecogniser:
        """The shipped model with the lessons in the audit log, whatever its file holds."""
        with self._teaching:
            if script not in self._recognisers:
                lessons = kept_ink.read(self._store, self.lessons(script))
                self._recognisers[script] = with_shape_cache(
                    shipped_recogniser(script).taught(lessons)
                )
            return self._recognisers[script]

    def read(self, script: str, ink: Ink, corrections: Sequence[Correction] = ()) -> PadReading:
        named = [stroke for each in corrections for stroke in each.strokes]
        if len(set(named) & set(range(len(ink.strokes)))) != len(named):
            raise UsageError("A correction names a stroke that is not there, or is another's.")
        recogniser, words = self.recogniser(script), self.words(script)
        as_read = read_text(ink, script, recogniser, words)
        reading = corrected(as_read, ink, corrections, get_script(script), recogniser)
        last = "".join(reading.text.split()[-1:])
        completions = as_read.completions
        if words and reading.text != as_read.written:
            completions = tuple(words.completions(last, _COMPLETIONS))
        return replace(reading, completions=tuple(word for word in completions if word != last))

    def lessons(self, script: str) -> list[KeptInk]:
        return kept_ink.listed(self._store, "teach", get_script(script).name)

    def teach(self, script: str, ink: Ink) -> KeptInk:
        """Add one labelled symbol to the user's own model."""
        lesson = kept_ink.keep(self._store, "teach", get_script(script).name, ink)
        self._relearn(script)
        return lesson

    def collect(self, script: str, ink: Ink) -> KeptInk:
        """Keep one labelled symbol of a named writer."""
        return kept_ink.keep(self._store, "collect", get_script(script).name, ink)

    def collected(self, script: str, writer: str | None = None) -> list[KeptInk]:
        samples = kept_ink.listed(self._store, "collect", get_script(script).name)
        return samples if writer is None else kept_ink.of_writer(samples, writer)

    def export(self, script: str, writer: str | None = None) -> bytes:
        """The collected ink of one writer, or of all, as JSON Lines."""
        if not (samples := self.collected(script, writer)):
            raise UsageError("No such ink has been collected. Write some symbols first.")
        return encode_ink(kept_ink.read(self._store, samples))[0]

    def withdraw(self, sample: int) -> KeptInk:
        """Take back a lesson or a collected sample."""
        kept = kept_ink.withdraw(self._store, sample)
        if kept.purpose == "teach":
            self._relearn(kept.script)
        return kept

    def _relearn(self, script: str) -> None:
        """From the start, so that the model's file holds what the log says and nothing else."""
        with self._teaching:
            self._recognisers.pop(script, None)
            lessons, path = (
                kept_ink.read(self._store, self.lessons(script)),
                self.model_path(script),
            )
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise ModelError(
                    f"{path}: cannot be replaced ({error.strerror}). Check its permissions."
                ) from error
            learnt = teach(script, path, lessons) if lessons else own_recogniser(script, path)
            self._recognisers[script] = with_shape_cache(learnt)


def _own_words(path: Path) -> dict[str, WordList | None]:
    lists, errors = {}, []
    for name, script in SCRIPTS.items():
        try:
            lists[name] = find_words(path, script)
        except InputError as error:
            errors.append(error)
    if not lists:
        raise errors[0]
    return lists
