"""InkML: traces, the contexts that give their channels, and the groups that make samples."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from recognition.ink.formats.inkml_trace import TraceFormat, trace_points
from recognition.ink.formats.movements import Movement, ink_of, joined
from recognition.ink.formats.values import (
    Malformed,
    PointBudget,
    name_or_none,
    quoted,
)
from recognition.ink.formats.xml_tree import MAX_DEPTH, Element, parse_xml
from recognition.ink.sample import Ink

_INK = ("trace", "traceGroup", "traceView")
# CROHME gives these as the truth of the group that merely holds the symbols.
_NO_LABELS = {"Segmentation", "From ITF", "Closest Strk", "Connected Strk"}
_HIMETRIC_PER_INCH = 2540.0

# A trace, or the part of it that a view selects.
_Piece = tuple[Element, int, int | None]


def parse(text: str, parts: bool) -> list[Ink]:
    root = parse_xml(text)
    if root.tag != "ink":
        raise Malformed(root.line, f"<{root.tag}> is not InkML's <ink>", "Export the ink as InkML.")
    document = _Document(root)
    writer, label = _annotation(root, "writer"), _label(root)
    tops = [child for child in root.children if child.tag in _INK]
    groups = [top for top in tops if top.tag != "trace" and _is_sample(top)]
    pieces = [piece for top in tops for piece in document.pieces(top)]
    # A view shows ink that the file already has, unless that ink is only in the definitions.
    whole = [piece for piece in pieces if piece[0] not in document.drawn]
    whole = list(dict.fromkeys([(trace, 0, None) for trace in document.drawn] + whole))
    if parts and (smallest := list(_smallest_groups(root, writer))):
        return [document.sample(document.pieces(g), _label(g), by, g.line) for g, by in smallest]
    members = [document.pieces(group) for group in groups]
    grouped = {piece[0] for member in members for piece in member}
    if groups and not label and all(p[0] in grouped for p in whole if document.has_ink(p[0])):
        return [
            document.sample(member, _label(g), _annotation(g, "writer") or writer, g.line)
            for g, member in zip(groups, members, strict=True)
        ]
    return [document.sample(whole, label, writer, root.line)]


def _annotation(element: Element, *kinds: str) -> str | None:
    for note in element.all("annotation"):
        if note.attributes.get("type", "").lower() in kinds:
            return name_or_none(note.text)
    return None


def _label(element: Element) -> str | None:
    label = _annotation(element, "truth", "label", "transcription")
    if label in _NO_LABELS and element.all("traceGroup"):
        return None
    # Office notes its own recogniser's readings of a word, best first.
    notes = (inner for note in element.all("annotationXML") for inner in note.descendants())
    return label or next((name_or_none(note.text) for note in notes if note.tag == "literal"), None)


def _is_sample(group: Element) -> bool:
    return bool(_label(group) or _annotation(group, "writer", "sample"))


def _smallest_groups(parent: Element, writer: str | None) -> Iterator[tuple[Element, str | None]]:
    for group in parent.children:
        if group.tag in ("traceGroup", "traceView"):
            by = _annotation(group, "writer") or writer
            if inner := list(_smallest_groups(group, by)):
                yield from inner
            elif _is_sample(group):
                yield group, by


class _Document:
    def __init__(self, root: Element) -> None:
        elements = list(root.descendants())
        # CROHME numbers its groups and traces separately, and refers to traces alone.
        by_rank = sorted(elements, key=lambda element: element.tag == "trace")
        self._named = {e.attributes["id"]: e for e in by_rank if "id" in e.attributes}
        self._from_office = any("rotatedBoundingBox" in e.attributes for e in elements)
        self._contexts: dict[Element, TraceFormat] = {}
        self._traces: dict[Element, tuple[Movement, TraceFormat]] = {}
        self._budget, self._visits = PointBudget(), PointBudget()
        self.drawn: dict[Element, None] = {}
        self._read(root, TraceFormat(), drawn=True)

    def _read(self, parent: Element, layout: TraceFormat, drawn: bool) -> None:
        for child in parent.children:
            if child.tag == "definitions":
                self._read(child, layout, drawn=False)
            elif child.tag in ("context", "traceFormat") and drawn:
                layout = self._layout(child, layout)
            elif child.tag in ("trace", "traceGroup"):
                context = self._follow(child, "contextRef")
                own = self._layout(context, TraceFormat()) if context else layout
                if child.tag == "traceGroup":
                    self._read(child, own, drawn)
                    continue
                self._traces[child] = trace_points(child, own), own
                if drawn:
                    self.drawn[child] = None

    def _follow(self, element: Element, attribute: str) -> Element | None:
        name = element.attributes.get(attribute, "").strip().removeprefix("#")
        if name and name not in self._named and not name.startswith("Default"):
            raise Malformed(element.line, f"{attribute} {quoted(name)} is not in this file")
        return self._named.get(name)

    def _part(self, element: Element, tag: str) -> Element | None:
        return next(iter(element.all(tag)), None) or self._follow(element, f"{tag}Ref")

    def _layout(self, context: Element, inherited: TraceFormat, depth: int = 0) -> TraceFormat:
        if context.tag == "traceFormat":
            return TraceFormat.of(context, None)
        if context in self._contexts:
            return self._contexts[context]
        if depth > MAX_DEPTH:
            raise Malformed(context.line, "contexts refer to each other in a circle")
        transform = self._part(context, "canvasTransform")
        for mapping in transform.all("mapping") if transform else ():
            if mapping.attributes.get("type") not in ("identity", "unknown", None):
                remedy = "Export the ink with the transform applied."
                raise Malformed(mapping.line, "canvas transforms are not read", remedy)
        source = self._part(context, "inkSource")
        stated = self._part(context, "traceFormat") or (
            source and self._part(source, "traceFormat")
        )
        if not stated:
            parent = self._follow(context, "contextRef")
            return self._layout(parent, TraceFormat(), depth + 1) if parent else inherited
        layout = TraceFormat.of(stated, source)
        if self._from_office:
            # Office states its digitiser's resolution, but writes hundredths of a millimetre.
            x, y, t = layout.scales
            layout = replace(layout, scales=(x, np.sign(y), t), points_per_inch=_HIMETRIC_PER_INCH)
        self._contexts[context] = layout
        return layout

    def has_ink(self, trace: Element) -> bool:
        return trace.attributes.get("type") != "penUp" and len(self._traces[trace][0].points) > 0

    def pieces(self, element: Element, depth: int = 0) -> list[_Piece]:
        self._visits.spend(1, element.line)
        if depth > MAX_DEPTH:
            raise Malformed(element.line, "trace views refer to each other in a circle")
        if element in self._traces:
            return [(element, 0, None)]
        target = self._follow(element, "traceDataRef")
        if target and target not in self._traces and target.tag not in _INK[1:]:
            raise Malformed(element.line, "traceDataRef does not name a trace or a group")
        if target and element.attributes.keys() & {"from", "to"}:
            return self._selection(element, target, depth)
        members = [target] if target else [c for c in element.children if c.tag in _INK]
        return [piece for member in members for piece in self.pieces(member, depth + 1)]

    def _selection(self, view: Element, target: Element, depth: int) -> list[_Piece]:
        """`from` and `to` count from 1: points of a trace, or members of a group."""
        members = [child for child in target.children if child.tag in _INK]
        count = len(self._traces[target][0].points) if target in self._traces else len(members)
        ends = view.attributes.get("from", "1"), view.attributes.get("to", str(count))
        if not all(end.isdecimal() and len(end) < 10 for end in ends):
            remedy = "Give plain numbers; nested ranges such as 1:3 are not read."
            raise Malformed(view.line, "the view's range cannot be understood", remedy)
        first, last = map(int, ends)
        if not 1 <= first <= last <= count:
            raise Malformed(view.line, f"the view takes {first} to {last} of only {count}")
        if target in self._traces:
            return [(target, first - 1, last)]
        return [p for member in members[first - 1 : last] for p in self.pieces(member, depth + 1)]

    def sample(self, pieces: list[_Piece], label: str | None, writer: str | None, line: int) -> Ink:
        inked = [piece[0] for piece in pieces if self.has_ink(piece[0])]
        if not inked:
            raise Malformed(line, "there is no ink here", "Remove it or write it again.")
        first = self._traces[inked[0]][1]
        runs: list[list[Movement]] = []
        for trace, start, stop in pieces:
            whole, layout = self._traces[trace]
            points = whole.points[start:stop].copy()
            if not len(points):
                continue
            self._budget.spend(len(points), line)
            if first.points_per_inch and layout.points_per_inch:
                points[:, :2] *= first.points_per_inch / layout.points_per_inch
            continues = trace.attributes.get("continuation") in ("middle", "end")
            if not (continues and runs and runs[-1][0].down == whole.down):
                runs.append([])
            runs[-1].append(replace(whole[start:stop], points=points))
        like = Ink((), label, writer, first.points_per_inch, full_pressure=first.full_pressure)
        return ink_of(list(map(joined, runs)), like)
