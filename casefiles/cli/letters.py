"""`kaippada letters`: scanned letters."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from casefiles.cli import output
from casefiles.cli.options import Json, Paths, Top
from casefiles.cli.output import (
    candidates_json,
    candidates_text,
    confused_json,
    counted,
    finish,
    print_json,
    print_text,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from casefiles.letters import LabelledLetters, Letter
    from recognition.letters import LetterModel

app = typer.Typer(help="Recognise scanned letters.", no_args_is_help=True, rich_markup_mode=None)

Folder = Annotated[
    Path,
    typer.Argument(metavar="FOLDER", help="A folder of pictures for each label, or a zip of them."),
]
Model = Annotated[
    Path | None,
    typer.Option("--model", metavar="FILE", help="Default: the shipped Malayalam model."),
]


@app.command()
def recognize(
    paths: Paths,
    model: Model = None,
    top: Top = 5,
    single: Annotated[
        bool, typer.Option("--single", help="Take each page as one letter, never as a sheet.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Name the letter in each picture, or every letter of a sheet with its box."""
    from casefiles.letters import recognize_letters

    failures, chosen = 0, _model(model)
    with progress_bar("Reading") as progress:
        for letter in recognize_letters(paths, chosen, top=top, single=single, progress=progress):
            if letter.status != "ok":
                failures += 1
                say(f"{letter.status.capitalize()}: {letter.reason}")
            if as_json:
                print_json(_record(letter))
            elif letter.box:
                listed = candidates_text(letter.candidates)
                doubt = "no known letter; nearest: " if letter.reason else ""
                page = f", page {letter.page}" if letter.page > 1 else ""
                box = ",".join(map(str, letter.box))
                print_text(f"{letter.file}{page} at {box}:  {doubt}{listed}")
    finish(failures)


@app.command()
def train(
    folder: Folder,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="Where the model goes.")],
    method: Annotated[
        str | None,
        typer.Option("--method", metavar="M", help="auto (default), elm, os-elm or dagsvm."),
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", metavar="FILE", help="An os-elm model that is to go on learning."),
    ] = None,
    level: Annotated[
        int, typer.Option("--level", metavar="L", help="Use 4^L division points (not for auto).")
    ] = 2,
    scaling: Annotated[
        str, typer.Option("--scaling", metavar="S", help="ldpi or linear (not for auto).")
    ] = "ldpi",
    seed: Annotated[int, typer.Option("--seed", metavar="N", min=0, help="Random seed.")] = 0,
    as_json: Json = False,
) -> None:
    """Train a model on labelled letters."""
    from recognition.letters import LetterModel, LetterSettings
    from recognition.letters.reader import get_reader
    from recognition.modelfile import check_replaceable
    from recognition.support.errors import UsageError

    settings, earlier = LetterSettings(level, scaling, seed), model and LetterModel.load(model)
    get_reader(method or "auto")
    if earlier:
        earlier.check_updatable()
        if method not in (None, earlier.method) or settings != LetterSettings():
            raise UsageError("A model keeps its method and settings. Leave them out with --model.")
    check_replaceable(out)
    letters = _labelled(folder)
    with progress_bar("Training") as progress:
        if earlier:
            trained = earlier.updated(letters.inks, letters.labels)
        else:
            trained = LetterModel.train(
                letters.inks, letters.labels, method or "auto", settings, progress
            )
    trained.save(out)
    samples, labels = len(letters.inks), len(trained.labels)
    if as_json:
        print_json(
            {
                "model": str(out),
                "model_id": trained.id,
                "method": trained.method,
                "samples": samples,
                "labels": labels,
            }
        )
    else:
        print_text(
            f"{out}: {trained.method} model {trained.id} has learnt from "
            f"{counted(samples, 'letter')} and knows {counted(labels, 'label')}."
        )
    finish(len(letters.problems))


@app.command()
def evaluate(folder: Folder, model: Model = None, as_json: Json = False) -> None:
    """Measure a model on labelled letters that it was not trained on."""
    from recognition.letters.model import CONFIDENT, evaluate

    chosen, letters = _model(model), _labelled(folder)
    found = evaluate(chosen, letters.inks, letters.labels)
    if found.unknown_labels:
        say(f"Warning: not in the model, so counted as misses: {' '.join(found.unknown_labels)}")
    if as_json:
        figures = asdict(found) | {"confused": confused_json(found.confused)}
        print_json({"model_id": chosen.id, "method": chosen.method, **figures})
    else:
        low, high = found.top1_low, found.top1_high
        sure = (
            "" if found.confident_top1 is None else f", of which {found.confident_top1:.1%} right"
        )
        print_text(
            f"{counted(found.samples, 'letter')} of {counted(found.labels, 'label')}; "
            f"{chosen.method} model {chosen.id}\n"
            f"Top-1: {found.top1:.1%} (95% interval {low:.1%} to {high:.1%})\n"
            f"Top-5: {found.top5:.1%}\n"
            f"Confidence of {CONFIDENT} or more: {found.confident:.1%}{sure}\n"
            f"Calibration error: {found.calibration_error:.3f}"
        )
        if found.confused:
            output.print_table(
                ("letter", "read as", "times"), found.confused, "\nCommonest mistakes"
            )
    finish(len(letters.problems))


def _model(path: Path | None) -> "LetterModel":
    from recognition.letters import LetterModel

    return LetterModel.load(path) if path else LetterModel.shipped()


def _labelled(folder: Path) -> "LabelledLetters":
    from casefiles.letters import labelled_letters

    letters = labelled_letters(folder)
    for problem in letters.problems:
        say(f"Passed over: {problem}")
    return letters


def _record(letter: "Letter") -> dict[str, Any]:
    record: dict[str, Any] = {"file": letter.file, "page": letter.page, "status": letter.status}
    if letter.box:
        record |= {"box": list(letter.box), "known": letter.reason is None}
    if letter.reason:
        record["reason"] = letter.reason
    return record | {"candidates": candidates_json(letter.candidates)}
