"""Samples as InkML: a trace group for each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from recognition.ink.formats.movements import Movement, movements_of
from recognition.ink.formats.values import digits, quoted, rows_with_milliseconds
from recognition.ink.sample import Ink
from recognition.support.errors import InputError

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_text(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(
            f"{quoted(text)} has a control character, which XML cannot hold. "
            "Correct the name, or convert to jsonl."
        )
    return escape(text, quote=False).replace("\r", "&#13;")


@dataclass(frozen=True)
class _Channels:
    """What a context must declare for a trace."""

    timed: bool
    pressed: bool
    per_inch: float | None
    full_pressure: float | None

    @classmethod
    def of(cls, ink: Ink, movement: Movement) -> "_Channels":
        timed, pressed = movement.points.shape[1] == 3, movement.pressure is not None
        return cls(timed, pressed, ink.points_per_inch, ink.full_pressure if pressed else None)


def encode(samples: Sequence[Ink]) -> str:
    contexts: dict[_Channels, str] = {}

    def reference(ink: Ink, movement: Movement) -> str:
        name = contexts.setdefault(_Channels.of(ink, movement), f"context{len(contexts) + 1}")
        return f' contextRef="#{name}"'

    groups = []
    for index, ink in enumerate(samples, 1):
        movements = list(movements_of(ink))
        usual = reference(ink, next(movement for movement in movements if movement.down))
        groups.append(f"  <traceGroup{usual}>")
        notes = {"sample": str(index), "truth": ink.label, "writer": ink.writer}
        groups += [
            f'    <annotation type="{key}">{xml_text(text)}</annotation>'
            for key, text in notes.items()
            if text
        ]
        for movement in movements:
            attributes = "" if movement.down else f' type="penUp"{reference(ink, movement)}'
            rows = rows_with_milliseconds(movement.points, movement.pressure)
            groups.append(f"    <trace{attributes}>{', '.join(rows)}</trace>")
        groups.append("  </traceGroup>")
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<ink xmlns="http://www.w3.org/2003/InkML">']
    lines.append("  <definitions>")
    for channels, name in contexts.items():
        lines += [f"    {line}" for line in _context(name, channels)]
    return "\n".join([*lines, "  </definitions>", *groups, "</ink>\n"])


def _context(name: str, channels: _Channels) -> list[str]:
    lines = [
        f'<context xml:id="{name}">',
        f'  <inkSource xml:id="{name}-pen">',
        "    <traceFormat>",
    ]
    lines += [f'      <channel name="{axis}" type="decimal"/>' for axis in "XY"]
    if channels.timed:
        lines.append('      <channel name="T" type="decimal" units="ms"/>')
    if channels.pressed:
        highest = f' max="{digits(channels.full_pressure)}"' if channels.full_pressure else ""
        lines.append(f'      <channel name="F" type="decimal" units="dev"{highest}/>')
    lines.append("    </traceFormat>")
    if channels.per_inch:
        stated = f'name="resolution" value="{digits(channels.per_inch)}" units="1/in"'
        properties = [f'      <channelProperty channel="{axis}" {stated}/>' for axis in "XY"]
        lines += ["    <channelProperties>", *properties, "    </channelProperties>"]
    return [*lines, "  </inkSource>", "</context>"]
