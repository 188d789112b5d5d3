"""Samples as UNIPEN text, with y upwards as in the UNIPEN corpus."""

from collections.abc import Sequence

import numpy as np

from recognition.ink.formats.movements import Movement, movements_of, upside_down
from recognition.ink.formats.values import digits, rows_with_milliseconds
from recognition.ink.sample import Ink

_ESCAPED = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"})
_FULL_PRESSURE = "COMMENT full pressure:"


def encode(samples: Sequence[Ink]) -> str:
    lines = [".VERSION 1.0", ".COMMENT y grows upwards; T is in milliseconds", ".HIERARCHY SAMPLE"]
    unknown = ["WRITER_ID", "X_POINTS_PER_INCH", "Y_POINTS_PER_INCH", _FULL_PRESSURE]
    declared = dict.fromkeys(unknown, "?")

    def declare(keyword: str, value: str) -> None:
        if declared.get(keyword) != value:
            declared[keyword] = value
            lines.append(f".{keyword} {value}")

    component = 0
    for ink in samples:
        movements = list(movements_of(upside_down(ink)))
        declare("COORD", _columns(ink, movements[0]))
        for keyword, value in _declarations(ink).items():
            declare(keyword, value)
        last = component + len(movements) - 1
        span = f"{component}-{last}" if last > component else str(component)
        label = f' "{ink.label.translate(_ESCAPED)}"' if ink.label else ""
        lines.append(f".SEGMENT SAMPLE {span} ?{label}")
        for movement in movements:
            declare("COORD", _columns(ink, movement))
            lifted = np.zeros(len(movement.points)) if ink.pressure else None
            if movement.down:
                rows = rows_with_milliseconds(movement.points, movement.pressure)
                lines += [".PEN_DOWN", *rows, ".PEN_UP"]
            else:
                lines += [".PEN_UP"] * (lines[-1] != ".PEN_UP")
                lines += rows_with_milliseconds(movement.points, lifted)
        component = last + 1
    return "\n".join(lines) + "\n"


def _columns(ink: Ink, movement: Movement) -> str:
    return "X Y" + " T" * (movement.points.shape[1] == 3) + " P" * bool(ink.pressure)


def _declarations(ink: Ink) -> dict[str, str]:
    per_inch = digits(ink.points_per_inch) if ink.points_per_inch else "?"
    writer = (ink.writer or "").translate(_ESCAPED)
    return {
        "X_POINTS_PER_INCH": per_inch,
        "Y_POINTS_PER_INCH": per_inch,
        "WRITER_ID": f'"{writer}"' if writer == "?" else writer or "?",
        _FULL_PRESSURE: digits(ink.full_pressure) if ink.full_pressure else "?",
    }
