"""Samples as InkML: a trace group for each."""

import re
from collections.abc import Sequence
from html import escape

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


def encode(samples: Sequence[Ink]) -> str:
    kinds = [(ink.strokes[0].shape[1] == 3, ink.points_per_inch) for ink in samples]
    contexts = {kind: f"context{index}" for index, kind in enumerate(dict.fromkeys(kinds), 1)}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<ink xmlns="http://www.w3.org/2003/InkML">']
    lines.append("  <definitions>")
    for (timed, per_inch), name in contexts.items():
        lines += [f"    {line}" for line in _context(name, timed, per_inch)]
    lines.append("  </definitions>")
    for index, (ink, kind) in enumerate(zip(samples, kinds, strict=True), 1):
        lines.append(f'  <traceGroup contextRef="#{contexts[kind]}">')
        notes = {"sample": str(index), "truth": ink.label, "writer": ink.writer}
        lines += [
            f'    <annotation type="{key}">{xml_text(text)}</annotation>'
            for key, text in notes.items()
            if text
        ]
        lines += [f"    <trace>{', '.join(rows_with_milliseconds(s))}</trace>" for s in ink.strokes]
        lines.append("  </traceGroup>")
    return "\n".join([*lines, "</ink>\n"])


def _context(name: str, timed: bool, per_inch: float | None) -> list[str]:
    lines = [
        f'<context xml:id="{name}">',
        f'  <inkSource xml:id="{name}-pen">',
        "    <traceFormat>",
    ]
    lines += [f'      <channel name="{axis}" type="decimal"/>' for axis in "XY"]
    if timed:
        lines.append('      <channel name="T" type="decimal" units="ms"/>')
    lines.append("    </traceFormat>")
    if per_inch:
        stated = f'name="resolution" value="{digits(per_inch)}" units="1/in"'
        properties = [f'      <channelProperty channel="{axis}" {stated}/>' for axis in "XY"]
        lines += ["    <channelProperties>", *properties, "    </channelProperties>"]
    return [*lines, "  </inkSource>", "</context>"]
