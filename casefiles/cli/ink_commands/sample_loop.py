"""Going through samples one by one, so that a bad file or sample does not stop the rest."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from casefiles.cli.output import print_json, print_text, say
from recognition.support.errors import UnsuitableError

if TYPE_CHECKING:
    from recognition.ink.sample import Ink

Result = TypeVar("Result")


@dataclass(frozen=True)
class Place:
    file: str
    sample: int
    label: str | None

    def __str__(self) -> str:
        return f"{self.file}, sample {self.sample}"


@dataclass
class SampleLoop:
    as_json: bool
    failures: int = 0

    def results(
        self,
        paths: Sequence[Path],
        work: Callable[["Ink"], Result],
        parts: bool = True,
        folder_labels: bool = False,
    ) -> Iterator[tuple[Place, Result]]:
        """`work` done on each sample; with `folder_labels`, a sub-folder names the unlabelled."""
        from casefiles.ink_files.samples import ink_files

        for file in ink_files(paths, parts):
            if file.problem:
                self._fail({"file": file.name}, "error", file.problem)
            for warning in file.warnings:
                say(f"Warning: {warning}")
            for number, ink in enumerate(file.samples, 1):
                label = ink.label or (file.folder if folder_labels else None)
                place = Place(file.name, number, label)
                try:
                    result = work(replace(ink, label=label))
                except UnsuitableError as error:
                    where = {"file": file.name, "sample": number}
                    self._fail(where, "unsuitable", f"{place}: {error}")
                else:
                    yield place, result

    def show(self, place: Place, record: dict[str, Any], text: str) -> None:
        if self.as_json:
            print_json({"file": place.file, "sample": place.sample, "status": "ok", **record})
        else:
            print_text(f"{place}:  {text}")

    def sum_up(self, record: dict[str, Any], text: str) -> None:
        if self.as_json:
            print_json({"summary": record})
        else:
            print_text(text)

    def _fail(self, where: dict[str, Any], status: str, reason: str) -> None:
        self.failures += 1
        say(f"{status.capitalize()}: {reason}")
        if self.as_json:
            print_json({**where, "status": status, "reason": reason})
