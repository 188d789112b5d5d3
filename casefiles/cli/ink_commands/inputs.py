"""What the ink commands share: options, and a way through samples that a bad one does not stop."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from casefiles.cli.output import print_json, print_text, say
from recognition.support.errors import UnsuitableError

if TYPE_CHECKING:
    from recognition.ink.sample import Ink

Script = Annotated[
    str | None,
    typer.Option("--script", metavar="S", help="A shipped model: malayalam, grantha or ethiopic."),
]
Model = Annotated[
    Path | None, typer.Option("--model", metavar="FILE", help="A model from `ink train`.")
]
Method = Annotated[
    str,
    typer.Option(
        "--method",
        metavar="M",
        help="auto, or a published recogniser such as direction-dtw. A wrong name lists them all.",
    ),
]
Settings = Annotated[
    Path | None,
    typer.Option("--settings", metavar="FILE", help="TOML settings for a published recogniser."),
]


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
