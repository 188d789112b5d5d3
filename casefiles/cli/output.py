"""What commands print: results on standard output, messages and progress on standard error.

Users' text is never read as markup, and its control characters never reach the terminal.
"""

import errno
import io
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from recognition.support.errors import InputError, UsageError

if TYPE_CHECKING:
    from recognition.candidates import Candidate

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"[-+]?[\d,.]*%?")

CONFUSED_KEYS = ("label", "taken_for", "count")


def print_json(record: Mapping[str, Any]) -> None:
    # PowerShell decodes a pipe in the console's code page, which leaves only ASCII whole.
    escaped = sys.platform == "win32" and not (sys.stdout.isatty() or isinstance(sys.stdout, _Kept))
    print_exactly(json.dumps(record, ensure_ascii=escaped, allow_nan=False) + "\n")


class _Kept(io.TextIOWrapper):
    """Results on their way to the file that --output names."""


@contextmanager
def printing_to(path: Path) -> Iterator[None]:
    """Send results to a new file. One that exists may be an exhibit, so it is never replaced."""
    try:
        file = path.open("xb")
    except FileExistsError as error:
        raise UsageError(f"{path}: it exists already. Give --output a new name.") from error
    try:
        with _Kept(file, "utf-8", "backslashreplace") as stream, redirect_stdout(stream):
            yield
    finally:
        if not path.stat().st_size:
            path.unlink()


def print_text(text: str = "") -> None:
    # In one write, or a progress bar is drawn before the last line.
    print_exactly(f"{_printable(text)}\n")


def print_exactly(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except OSError as error:
        # That is how Windows reports a pipe whose reader has gone.
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            raise BrokenPipeError from error
        raise


def say(message: str) -> None:
    """A message for the user that is no part of the result."""
    print(_printable(message), file=sys.stderr, flush=True)


def print_table(
    columns: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    """Columns of numbers are set to the right. None prints as an empty cell."""
    from rich.cells import cell_len

    cells = [["" if cell is None else _printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(columns, *cells, strict=True)]
    numeric = [all(_NUMBER.fullmatch(row[at]) for row in cells) for at in range(len(columns))]

    def line(row: Sequence[str]) -> str:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        padded = zip(row, gaps, numeric, strict=True)
        return "  ".join(
            gap + cell if right else cell + gap for cell, gap, right in padded
        ).rstrip()

    # Cells are never cut or wrapped to fit: half a hash or a name is worse than a long line.
    rule = ["─" * width for width in widths]
    print_text("\n".join([*([title] if title else []), *map(line, [columns, rule, *cells])]))


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a `progress(done, total)`, which draws only on a terminal and for several items."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    with ExitStack() as shown:

        @cache
        def bar() -> Callable[..., None]:
            from rich import progress
            from rich.console import Console

            made = progress.Progress(
                progress.TextColumn("{task.description}", markup=False),
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TimeRemainingColumn(),
                console=Console(file=sys.stderr, soft_wrap=True),
                transient=True,
                redirect_stdout=sys.stdout.isatty(),
            )
            return partial(shown.enter_context(made).update, made.add_task(label, total=None))

        yield lambda done, total: bar()(completed=done, total=total) if total > 1 else None


def finish(failures: int) -> None:
    """End with exit code 3 if any input was unreadable or unsuitable."""
    if failures:
        raise typer.Exit(InputError.exit_code)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def candidates_json(candidates: Iterable["Candidate"]) -> list[dict[str, Any]]:
    return [{"label": each.label, "confidence": round(each.confidence, 4)} for each in candidates]


def candidates_text(candidates: Iterable["Candidate"]) -> str:
    return "   ".join(f"{each.label} {each.confidence:.2f}" for each in candidates)


def confused_json(pairs: Iterable[Sequence[object]]) -> list[dict[str, Any]]:
    return [dict(zip(CONFUSED_KEYS, pair, strict=True)) for pair in pairs]
