"""`kaippada ink read`."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli import options
from casefiles.cli.ink_commands import choices
from casefiles.cli.ink_commands.sample_loop import SampleLoop
from casefiles.cli.output import finish, print_text, say
from recognition.support.errors import UsageError


def read(
    paths: options.Paths,
    script: choices.Script = None,
    model: choices.Model = None,
    words: Annotated[
        Path | None,
        typer.Option(
            "--words", metavar="FILE", help="A word list, plain or Hunspell. Default: the system's."
        ),
    ] = None,
    no_words: Annotated[bool, typer.Option("--no-words", help="Use no word list.")] = False,
    to: Annotated[
        str | None,
        typer.Option(
            "--to", metavar="SCRIPT", help="Convert Grantha: malayalam or malayalam-traditional."
        ),
    ] = None,
    break_words: Annotated[
        bool, typer.Option("--break-words", help="With --to, part unspaced text by the word list.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Read words and lines of ink into Unicode text."""
    from recognition.ink.auto.shipped import load_teachable, shipped_recogniser
    from recognition.ink.reading.reader import check_conversion, read_text
    from recognition.scripts.inventory import get_script
    from recognition.scripts.wordlist import find_words
    from recognition.support.tables import plain

    own = load_teachable(model) if model else None
    script = script or (own.script if own else None)
    if not script:
        raise UsageError("Give --script (malayalam, grantha or ethiopic), whose rules are used.")
    rules = get_script(script)
    if own and own.script not in (None, script):
        raise UsageError(f"{model}: this is a model of {own.script}. Leave out --script.")
    if words and no_words:
        raise UsageError("Give --words or --no-words, not both.")
    recogniser = own or shipped_recogniser(script)
    listed = None if no_words else find_words(words, rules)
    if listed and not words:
        say(f"Using the system's word list, {listed.name}.")
    check_conversion(script, to, break_words, listed)

    loop = SampleLoop(as_json)
    reading_of = partial(
        read_text,
        script=script,
        recogniser=recogniser,
        words=listed,
        to=to,
        break_words=break_words,
    )
    for place, reading in loop.results(paths, reading_of, parts=False):
        if as_json:
            loop.show(place, plain(asdict(reading)), reading.text)
            continue
        print_text(reading.text)
        if doubtful := [word.text for word in reading.words if word.doubtful]:
            say(f"{place}: doubtful, check against the ink: {' '.join(doubtful)}")
    finish(loop.failures)
