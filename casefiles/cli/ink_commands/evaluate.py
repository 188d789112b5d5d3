"""`kaippada ink evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands import choices
from casefiles.cli.ink_commands.train import gather, method_settings
from casefiles.cli.output import finish, print_json, print_table, print_text, progress_bar, say
from casefiles.cli.symbols import CONFUSED_KEYS, confused_json
from recognition.support.errors import UnsuitableError, UsageError

if TYPE_CHECKING:
    from recognition.ink.evaluation import Split
    from recognition.ink.recognisers.protocol import Recogniser
    from recognition.ink.sample import Ink
    from recognition.ink.settings import InkSettings
    from recognition.metrics import LabelledAnswers

_PLOTTED_LABELS = 120


def evaluate(
    paths: options.Paths,
    method: choices.Method = "auto",
    settings: choices.Settings = None,
    folds: Annotated[int, typer.Option("--folds", metavar="N", min=2, help="How many folds.")] = 5,
    per_label: Annotated[
        int | None,
        typer.Option(
            "--per-label",
            metavar="N",
            min=1,
            help="Instead of folds, train each writer's own model on N samples of each label.",
        ),
    ] = None,
    script: choices.Script = None,
    model: choices.Model = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write confusion plots and tables.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Measure a method on labelled ink, with writers seen in training and unseen.

    With --script or --model, that model is tested as it is.
    """
    from casefiles.ink_files.samples import chosen_recogniser
    from recognition.ink.evaluation import labelled_answers

    chosen = method_settings(method, settings)
    fixed = chosen_recogniser(script, model) if script or model else None
    if fixed and (per_label or method != "auto"):
        raise UsageError("--script and --model test a finished model. Drop --method, --per-label.")
    samples, failures = gather(paths)
    if fixed:
        say("These rates hold only if none of the samples went into the model.")
        if script:
            say("The shipped models were fitted on Omniglot, SMC hand and Jayasree.")
        results = {"fixed-model": labelled_answers(samples, fixed.recognize(samples))}
    else:
        protocols = _protocols(samples, folds, per_label)
        results = {name: _run(name, splits, method, chosen) for name, splits in protocols.items()}
    rows = [_row(name, fixed.name if fixed else method, found) for name, found in results.items()]
    if as_json:
        for row in rows:
            print_json(row)
    else:
        _print(rows)
    if out:
        _write(out, results)
    finish(failures)


def _protocols(samples: list["Ink"], folds: int, per_label: int | None) -> dict[str, list["Split"]]:
    from recognition.ink.evaluation import mixed_folds, own_writer_splits, writer_folds

    if per_label:
        if not (splits := own_writer_splits(samples, per_label)):
            raise UnsuitableError(
                f"No writer has over {per_label} samples of a label, so none is left to test. "
                "Lower --per-label."
            )
        return {"writer-dependent": splits}
    if len({sample.label for sample in samples}) == len(samples):
        raise UnsuitableError("No label has a second sample to test on. Add more samples.")
    found = {"writer-dependent": mixed_folds(samples, folds)}
    if splits := writer_folds(samples, folds):
        return {**found, "writer-independent": splits}
    say("The samples name fewer than two writers, so there is no writer-independent rate.")
    return found


def _run(
    name: str, splits: list["Split"], method: str, settings: "InkSettings"
) -> "LabelledAnswers":
    from recognition.ink import evaluation
    from recognition.ink.recognisers import train_recogniser

    with progress_bar(name) as progress:
        started = iter(range(len(splits)))

        def train(samples: list["Ink"]) -> "Recogniser":
            progress(next(started), len(splits))
            return train_recogniser(samples, method, settings)

        return evaluation.evaluate(splits, train)


def _row(protocol: str, method: str, found: "LabelledAnswers") -> dict[str, Any]:
    low, high = found.interval
    return {
        "protocol": protocol,
        "method": method,
        "samples": len(found.truths),
        "writers": len(set(found.writers) - {None}),
        "top1": round(found.top(1), 4),
        "top1_low": round(low, 4),
        "top1_high": round(high, 4),
        "top5": round(found.top(5), 4),
        "rejected": round(found.rejected, 4),
        "confused": confused_json(found.confused_pairs()),
    }


def _print(rows: list[dict[str, Any]]) -> None:
    print_table(
        ["Protocol", "Samples", "Writers", "Top-1", "95% interval", "Top-5", "Rejected"],
        [
            [
                *(row[key] for key in ("protocol", "samples", "writers")),
                f"{row['top1']:.1%}",
                f"{row['top1_low']:.1%} to {row['top1_high']:.1%}",
                *(f"{row[key]:.1%}" for key in ("top5", "rejected")),
            ]
            for row in rows
        ],
        f"Method: {rows[0]['method']}",
    )
    if pairs := [list(pair.values()) for pair in rows[-1]["confused"]]:
        print_text()
        print_table(
            ["Written", "Taken for", "Times"], pairs, f"Most confused, {rows[-1]['protocol']}"
        )


def _write(out: Path, results: dict[str, "LabelledAnswers"]) -> None:
    import numpy as np

    from recognition.support.files import write_bytes
    from recognition.support.plots import confusion_plot
    from recognition.support.tables import csv_bytes

    for name, found in results.items():
        labels, matrix = found.confusion()
        errors = matrix.sum(axis=0) + matrix.sum(axis=1) - 2 * matrix.diagonal()
        shown = np.sort(np.argsort(-errors, kind="stable")[:_PLOTTED_LABELS])
        title = name.capitalize() + (", most confused labels" if len(shown) < len(labels) else "")
        plot = confusion_plot(matrix[np.ix_(shown, shown)], [labels[at] for at in shown], title)
        write_bytes(out / f"confusion-{name}.png", plot)
        pairs = confused_json(found.confused_pairs(matrix.size))
        write_bytes(out / f"confusion-{name}.csv", csv_bytes(pairs, CONFUSED_KEYS))
    say(f"Wrote the confusion plots and tables to {out}.")
