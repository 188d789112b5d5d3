"""Numbers, times and labels, which every format checks and writes in the same way."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from recognition.arrays import Array
from recognition.support.errors import InputError

MAX_POINTS = 5_000_000
MAX_VALUE = 1e15  # Leaves room for milliseconds since 1970.
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
NUMBER = re.compile(rf"[-+]?{DECIMAL}")


class Malformed(Exception):
    """A fault at a line of the text being parsed. The caller knows the file's name."""

    def __init__(self, line: int, problem: str, remedy: str = "Correct or remove it.") -> None:
        super().__init__(f"line {line}: {problem}. {remedy}")

    def in_file(self, name: str) -> InputError:
        return InputError(f"{name}, {self}")


class PointBudget:
    """Counts points as samples take them, since a small file can refer to one stroke many times."""

    def __init__(self) -> None:
        self._left = MAX_POINTS

    def spend(self, points: int, line: int) -> None:
        self._left -= points
        if self._left < 0:
            raise Malformed(line, f"more than {MAX_POINTS:,} points", "Split the file.")


def quoted(text: object) -> str:
    """A short, printable piece of a file for a message."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:40] + "…")


def number(text: str, line: int) -> float:
    if not NUMBER.fullmatch(text):
        raise Malformed(line, f"{quoted(text)} is not a number")
    value = float(text)
    if abs(value) > MAX_VALUE:
        raise Malformed(line, f"{quoted(text)} is too large for a pen's position or time")
    return value


def resolution(text: str, line: int) -> float | None:
    """Points per unit of length or time. Devices that do not know it write zero."""
    value = number(text, line)
    if value and not 1e-6 <= value <= 1e9:
        raise Malformed(line, f"{quoted(text)} cannot be a resolution or a sampling rate")
    return value or None


def full_scale(text: str, line: int) -> float | None:
    """The highest pressure that a device can report. Those that do not know it write zero."""
    value = number(text, line)
    if value < 0:
        raise Malformed(line, f"{quoted(text)} cannot be the highest pressure")
    return value or None


def name_or_none(text: str | None) -> str | None:
    """A label or a writer's name, in the one spelling that makes equal names compare equal."""
    return unicodedata.normalize("NFC", text or "").strip() or None


def with_sound_times(strokes: Sequence[Array]) -> tuple[Array, ...]:
    """The strokes with their times if every stroke has them and the clock ran; else without."""
    if all(stroke.shape[1] == 3 for stroke in strokes):
        times = np.concatenate([stroke[:, 2] for stroke in strokes])
        if times.any() and np.isfinite(times).all():
            return tuple(strokes)
    return tuple(stroke[:, :2] for stroke in strokes)


def flipped(stroke: Array) -> Array:
    """Between y upwards and y downwards."""
    turned = stroke.astype(float)
    turned[:, 1] = 0.0 - turned[:, 1]
    return turned


def digits(value: float) -> str:
    """Without an exponent, which older readers do not take, and without rounding noise."""
    return np.format_float_positional(value + 0.0, 15, fractional=False, trim="-")


def rows_with_milliseconds(stroke: Array, pressure: Array | None = None) -> list[str]:
    """`x y` for each point, then its milliseconds and its pressure where there are any."""
    columns = [stroke[:, :2], np.round(stroke[:, 2:] * 1000, 6)]
    table = np.column_stack(columns if pressure is None else [*columns, pressure])
    return [" ".join(map(digits, point)) for point in table.tolist()]
