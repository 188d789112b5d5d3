"""Wildcards in paths, which Windows' shells leave to the program.

Only `*` and `?` count, and no Windows file name can hold either. So `letter[1].jpg` is never taken
for `letter1.jpg`, and a path that exists is never taken for another.
"""

import glob
import inspect
import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, get_args

from typer.models import ArgumentInfo

from recognition.support.errors import UsageError
from recognition.support.files import is_litter, natural_key


def with_wildcards(command: Any) -> Any:
    """The command and its sub-commands, with patterns expanded in the paths that they read."""
    for inner in getattr(command, "commands", {}).values():
        with_wildcards(inner)
    parameters = inspect.signature(command.callback).parameters if command.callback else {}
    if names := [name for name, each in parameters.items() if _names_inputs(each.annotation)]:
        command.callback = _expanding(command.callback, names)
    return command


def _names_inputs(annotation: Any) -> bool:
    """A list of paths, or a path that is no option's: an option's lone path may be an output."""
    kind, *details = get_args(annotation) or (None,)
    if kind in (Path, Path | None):
        return any(isinstance(detail, ArgumentInfo) for detail in details)
    return kind in (list[Path], list[Path] | None)


def _expanding(callback: Callable[..., Any], names: list[str]) -> Callable[..., Any]:
    @wraps(callback)
    def call(**values: Any) -> Any:
        for name in names:
            if isinstance(given := values[name], tuple | list):
                values[name] = [Path(path) for each in given for path in _matches(os.fspath(each))]
            elif given is not None:
                values[name], *others = map(Path, _matches(os.fspath(given)))
                if others:
                    raise UsageError(f"{given}: {len(others) + 1} files match. Name one of them.")
        return callback(**values)

    return call


def _matches(path: str) -> list[str]:
    """The path itself if it exists, is no pattern, or matches nothing."""
    if {"*", "?"}.isdisjoint(path) or os.path.lexists(path):
        return [path]
    # The prefix of a long Windows path, \\?\, is no wildcard.
    drive, rest = os.path.splitdrive(path)
    found = glob.glob(drive + rest.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    kept = [each for each in found if not is_litter(os.path.basename(each))]  # noqa: PTH119
    return sorted(kept, key=natural_key) or [path]
