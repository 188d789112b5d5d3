"""`kaippada ink predict`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands.sample_loop import SampleLoop
from casefiles.cli.output import counted, finish, say
from casefiles.cli.symbols import candidates_json, candidates_text
from recognition.support.errors import UsageError

if TYPE_CHECKING:
    from recognition.ink.primitives.prediction import Playback, Prediction, PredictionScore


def predict(
    paths: options.Paths,
    model: Annotated[
        Path | None,
        typer.Option(
            "--model",
            metavar="FILE",
            help="A primitive-automaton model. Default: the 44 basic Malayalam letters.",
        ),
    ] = None,
    live: Annotated[
        bool, typer.Option("--live", help="Play point by point, never seeing ink yet to come.")
    ] = False,
    unfinished: Annotated[
        bool, typer.Option("--unfinished", help="The pen is still down: say what may follow.")
    ] = False,
    top: options.Top = 5,
    as_json: options.Json = False,
) -> None:
    """Name each letter as early as its primitives allow, and show the writing time saved."""
    from recognition.ink.primitives.prediction import (
        load_automaton,
        play_back,
        predict_early,
        score_playbacks,
        shipped_automaton,
    )

    if live and unfinished:
        raise UsageError("--live plays a finished sample. Give it or --unfinished, not both.")
    automaton = load_automaton(model) if model else shipped_automaton()
    loop = SampleLoop(as_json)
    if unfinished:
        guess = partial(predict_early, automaton=automaton, top=top)
        for place, prediction in loop.results(paths, guess):
            loop.show(place, _record(prediction), _text(prediction))
        finish(loop.failures)
        return
    played, strangers = [], 0
    play = partial(play_back, automaton=automaton, live=live, top=top)
    for place, playback in loop.results(paths, play):
        record = {
            "label": place.label,
            "answer": playback.answer,
            "saving": round(playback.saving, 4),
            "saving_of": "time" if playback.timed else "path",
            "steps": [{"at": round(at, 4), **_record(step)} for at, step in playback.steps],
        }
        loop.show(place, record, _story(playback))
        if place.label and place.label in automaton.labels:
            played.append((place.label, playback))
        elif place.label:
            strangers += 1
    if strangers:
        say(f"Not scored: {counted(strangers, 'sample')} with a label that the model lacks.")
    if played:
        score = score_playbacks(played)
        loop.sum_up(asdict(score), _summary(score))
    finish(loop.failures)


def _record(prediction: "Prediction") -> dict[str, Any]:
    return {**asdict(prediction), "candidates": candidates_json(prediction.candidates)}


def _text(prediction: "Prediction") -> str:
    listed = candidates_text(prediction.candidates)
    return f"{prediction.primitives:9} {listed or 'no candidate'}"


def _story(playback: "Playback") -> str:
    outcome = f"{playback.answer or 'no known symbol'} at pen-up"
    if playback.saving:
        measure = "writing time" if playback.timed else "pen's path"
        outcome = f"{playback.answer}, saving {playback.saving:.0%} of the {measure}"
    return "\n".join([outcome, *(f"  {at:4.0%}  {_text(step)}" for at, step in playback.steps)])


def _summary(score: "PredictionScore") -> str:
    early = "" if score.early_accuracy is None else f", {score.early_accuracy:.1%} of them rightly"
    return (
        f"Right: {score.accuracy:.1%} of {counted(score.samples, 'sample')}. "
        f"Decided early: {score.decided_early:.1%}{early}. Mean saving: {score.saving:.1%}."
    )
