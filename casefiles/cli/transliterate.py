"""`kaippada transliterate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from casefiles.cli.output import print_exactly, print_text, say
from recognition.support.errors import InputError
from recognition.support.files import decode_text

MAX_TEXT_BYTES = 64 * 2**20


def transliterate(
    text: Annotated[
        str | None, typer.Argument(metavar="[TEXT]", help="Without it, standard input is read.")
    ] = None,
    to: Annotated[
        str,
        typer.Option("--to", metavar="SCRIPT", help="malayalam, malayalam-traditional or grantha."),
    ] = "malayalam",
    words: Annotated[
        Path | None,
        typer.Option("--words", metavar="FILE", help="A word list: plain, gzip or Hunspell .dic."),
    ] = None,
    break_words: Annotated[
        bool,
        typer.Option(
            "--break-words",
            help="Put spaces between the words of unspaced text, by --words or the system's list.",
        ),
    ] = False,
) -> None:
    """Convert Grantha into reformed or traditional Malayalam, or back. Other text is kept."""
    from recognition.scripts import transliteration

    listed = None
    if words or break_words:
        from recognition.scripts.inventory import GRANTHA
        from recognition.scripts.wordlist import find_words

        listed = find_words(words, GRANTHA)
        if listed and not words:
            say(f"Using the system's word list, {listed.name}.")
    # A wrong call is refused before standard input is waited for.
    transliteration.transliterate("", to, listed, break_words)
    # In an ASCII locale, Python hands over the bytes of an argument undecoded.
    typed = f"{text}\n".encode(errors="surrogateescape")
    given = _standard_input() if text is None else decode_text(typed, "TEXT")
    result = transliteration.transliterate(given, to, listed, break_words)
    if sys.stdout.isatty():
        print_text(result.removesuffix("\n").expandtabs())
    else:
        print_exactly(result)


def _standard_input() -> str:
    data = sys.stdin.buffer.read(MAX_TEXT_BYTES + 1) if sys.stdin else b""
    if len(data) > MAX_TEXT_BYTES:
        raise InputError("standard input: over the limit of 64 MB. Convert the text in parts.")
    return decode_text(data, "standard input")
