"""Samples as UNIPEN text, with y upwards as in the UNIPEN corpus."""

from collections.abc import Sequence

from recognition.ink.formats.values import digits, flipped, rows_with_milliseconds
from recognition.ink.sample import Ink

_ESCAPED = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "\r": "\\r"})


def encode(samples: Sequence[Ink]) -> str:
    lines = [".VERSION 1.0", ".COMMENT y grows upwards; T is in milliseconds", ".HIERARCHY SAMPLE"]
    declared = dict.fromkeys(["WRITER_ID", "X_POINTS_PER_INCH", "Y_POINTS_PER_INCH"], "?")
    component = 0
    for ink in samples:
        for keyword, value in _declarations(ink).items():
            if declared.get(keyword) != value:
                declared[keyword] = value
                lines.append(f".{keyword} {value}")
        last = component + len(ink.strokes) - 1
        span = f"{component}-{last}" if last > component else str(component)
        label = f' "{ink.label.translate(_ESCAPED)}"' if ink.label else ""
        lines.append(f".SEGMENT SAMPLE {span} ?{label}")
        for stroke in ink.strokes:
            lines += [".PEN_DOWN", *rows_with_milliseconds(flipped(stroke)), ".PEN_UP"]
        component = last + 1
    return "\n".join(lines) + "\n"


def _declarations(ink: Ink) -> dict[str, str]:
    per_inch = digits(ink.points_per_inch) if ink.points_per_inch else "?"
    writer = (ink.writer or "").translate(_ESCAPED)
    return {
        "COORD": "X Y T" if ink.strokes[0].shape[1] == 3 else "X Y",
        "X_POINTS_PER_INCH": per_inch,
        "Y_POINTS_PER_INCH": per_inch,
        "WRITER_ID": f'"{writer}"' if writer == "?" else writer or "?",
    }
