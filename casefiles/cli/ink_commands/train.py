"""`kaippada ink train`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands import choices
from casefiles.cli.output import counted, finish, print_json, print_text, say
from recognition.support.errors import InputError, UsageError

if TYPE_CHECKING:
    from recognition.ink.sample import Ink
    from recognition.ink.settings import InkSettings


def train(
    paths: options.Paths,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The model file to write.")],
    method: choices.Method = "auto",
    script: Annotated[
        str | None,
        typer.Option("--script", metavar="S", help="Add the samples to this shipped model."),
    ] = None,
    model: Annotated[
        Path | None,
        typer.Option("--model", metavar="FILE", help="Add the samples to this model of yours."),
    ] = None,
    settings: choices.Settings = None,
    as_json: options.Json = False,
) -> None:
    """Make a model from labelled ink, or add your samples to one with --script or --model."""
    from recognition.ink.auto.shipped import load_teachable, shipped_recogniser
    from recognition.ink.recognisers import save_recogniser, train_recogniser
    from recognition.modelfile import check_replaceable

    chosen = method_settings(method, settings)
    if (script and model) or ((script or model) and method != "auto"):
        raise UsageError("Samples are added to one auto model. Give --script, --model or --method.")
    check_replaceable(out)
    base = shipped_recogniser(script) if script else load_teachable(model) if model else None
    samples, failures = gather(paths)
    recogniser = base.taught(samples) if base else train_recogniser(samples, method, chosen)
    model_id = save_recogniser(recogniser, out)
    if as_json:
        counts = {"samples": len(samples), "labels": len(recogniser.labels)}
        print_json({"model": str(out), "model_id": model_id, "method": method, **counts})
    else:
        print_text(
            f"Wrote {out} (id {model_id}): {method}, {counted(len(samples), 'sample')}"
            f"{' added' if base else ''}, {counted(len(recogniser.labels), 'label')}."
        )
    finish(failures)


def method_settings(method: str, path: Path | None) -> "InkSettings":
    """Refuses an unknown method, and settings that would be ignored, before any work starts."""
    from recognition.ink.recognisers import recogniser_class
    from recognition.ink.settings import InkSettings, read_settings

    recogniser_class(method)
    if path and method == "auto":
        raise UsageError("The auto method has no settings. Name a published one with --method.")
    return read_settings(path) if path else InkSettings()


def gather(paths: list[Path]) -> tuple[list["Ink"], int]:
    """The labelled samples and the number of files at fault, each of which is reported."""
    from casefiles.ink_files.samples import labelled_samples

    samples, problems = labelled_samples(paths)
    for problem in problems:
        say(f"Error: {problem}")
    if not samples:
        raise InputError("No labelled ink was found. Give samples that have labels.")
    return samples, len(problems)
