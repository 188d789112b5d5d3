"""InkML's contexts: the channels, brush, canvas and clock that apply to a trace."""

from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from recognition.ink.formats.inkml_channels import TraceFormat, changes_values, read_trace_format
from recognition.ink.formats.inkml_references import References, states
from recognition.ink.formats.values import Malformed, number, quoted, resolution
from recognition.ink.formats.xml_tree import MAX_DEPTH, Element

_CLEAR = 255


@dataclass(frozen=True)
class Moment:
    """Milliseconds after `origin`: 1970, a timestamp of no known date, or the default, None."""

    origin: Element | str | None = None
    milliseconds: float = 0.0


@dataclass(frozen=True)
class Context:
    """`tool` is None for a pen, else what leaves no handwriting. `rate` is points a second."""

    format: TraceFormat = field(default_factory=TraceFormat)
    stated_format: Element | None = None
    source: Element | None = None
    rate: float | None = None
    canvas: Element | None = None
    timestamp: Moment = Moment()
    tool: str | None = None


class Contexts:
    def __init__(self, references: References, from_office: bool) -> None:
        self._references, self._from_office = references, from_office
        self._resolved: dict[Element, Context] = {}
        self._formats: dict[tuple[Element, Element | None], TraceFormat] = {}
        self._tools: dict[Element | None, str | None] = {None: None}

    def after(self, element: Element, current: Context, depth: int = 0) -> Context:
        """The context that a <context>, or a bare <traceFormat> or <brush>, makes of this one."""
        if element.tag == "traceFormat":
            return self._with_format(current, element, None)
        if element.tag == "brush":
            return replace(current, tool=self._tool(element))
        if depth > MAX_DEPTH:
            raise Malformed(element.line, "contexts refer to each other in a circle")
        self._resolved[element] = self._changed(self._named(element, current, depth), element)
        return self._resolved[element]

    def of(self, ink: Element, inherited: Context) -> Context:
        """The context of a trace or a group, whose own references come before all else."""
        context = self._named(ink, inherited, 0)
        if "brushRef" not in ink.attributes:
            return context
        return replace(context, tool=self._tool(self._references.follow(ink, "brushRef")))

    def moment(self, timestamp: Element | None) -> Moment:
        offset = 0.0
        for _ in range(MAX_DEPTH):
            if timestamp is None:
                return Moment(None, offset)
            given, line = timestamp.attributes, timestamp.line
            offset += number(given.get("timeOffset", "0").strip(), line)
            if "time" in given:
                return Moment("1970", offset + number(given["time"].strip(), line))
            if "timeString" in given:
                return Moment("1970", offset + _since_1970(given["timeString"].strip(), line))
            if "timestampRef" not in given:
                return Moment(timestamp, offset)
            timestamp = self._references.follow(timestamp, "timestampRef")
        raise Malformed(line, "timestamps refer to each other in a circle")

    def _named(self, element: Element, otherwise: Context, depth: int) -> Context:
        if "contextRef" not in element.attributes:
            return otherwise
        named = self._references.follow(element, "contextRef")
        if named is None:
            return Context()
        return self._resolved.get(named) or self.after(named, Context(), depth + 1)

    def _changed(self, context: Context, element: Element) -> Context:
        part = self._references.part
        transform = part(element, "canvasTransform")
        for mapping in transform.all("mapping") if transform else ():
            if changes_values(mapping, self._references):
                remedy = "Export the ink with the transform applied."
                raise Malformed(mapping.line, "canvas transforms are not read", remedy)
        stated, source = context.stated_format, context.source
        if states(element, "inkSource"):
            source = part(element, "inkSource")
            stated = (source and part(source, "traceFormat")) or (stated if source else None)
        if states(element, "traceFormat"):
            stated = part(element, "traceFormat")
        context = self._with_format(context, stated, source)
        if states(element, "canvas"):
            context = replace(context, canvas=part(element, "canvas"))
        if states(element, "timestamp"):
            context = replace(context, timestamp=self.moment(part(element, "timestamp")))
        if states(element, "brush"):
            context = replace(context, tool=self._tool(part(element, "brush")))
        return context

    def _with_format(self, old: Context, stated: Element | None, source: Element | None) -> Context:
        if stated and (stated, source) not in self._formats:
            read = read_trace_format(stated, source, self._references, self._from_office)
            self._formats[stated, source] = read
        format = self._formats[stated, source] if stated else TraceFormat()
        return replace(old, format=format, stated_format=stated, source=source, rate=_rate(source))

    def _tool(self, brush: Element | None) -> str | None:
        if brush not in self._tools:
            self._tools[brush] = _tool_of(self._properties(brush), brush.line if brush else 0)
        return self._tools[brush]

    def _properties(self, brush: Element | None) -> dict[str, str]:
        """A brush's own properties, and those that it inherits."""
        found: dict[str, str] = {}
        for _ in range(MAX_DEPTH):
            if brush is None:
                return found
            for each in brush.all("brushProperty"):
                found.setdefault(each.attributes.get("name", ""), each.attributes.get("value", ""))
            line, brush = brush.line, self._references.follow(brush, "brushRef")
        raise Malformed(line, "brushes refer to each other in a circle")


def _tool_of(properties: dict[str, str], line: int) -> str | None:
    operation = properties.get("rasterOp", "copyPen").strip()
    transparency = number(properties.get("transparency", "0").strip(), line)
    if operation == "noOperation" or transparency >= _CLEAR:
        return "an invisible brush"
    if operation == "maskPen" or (transparency > 0 and properties.get("tip") == "rectangle"):
        return "a highlighter"
    if operation != "copyPen":
        remedy = "Export the ink as drawn with a plain pen."
        raise Malformed(line, f"a brush that draws by {quoted(operation)} is not read", remedy)
    return None


def _rate(source: Element | None) -> float | None:
    for stated in source.all("sampleRate") if source else ():
        if stated.attributes.get("uniform", "true").strip() in ("true", "1"):
            return resolution(stated.attributes.get("value", "").strip(), stated.line)
    return None


def _since_1970(text: str, line: int) -> float:
    try:
        when = datetime.fromisoformat(text)
        return 1000 * (when if when.tzinfo else when.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError) as error:
        remedy = "Write it like 2024-01-31T09:30:00Z."
        raise Malformed(line, f"{quoted(text)} is not a date and time", remedy) from error
