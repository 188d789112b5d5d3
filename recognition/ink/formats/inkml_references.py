"""How InkML's elements name each other."""

from recognition.ink.formats.values import Malformed, quoted
from recognition.ink.formats.xml_tree import Element

INK_TAGS = ("trace", "traceGroup", "traceView")
# What each attribute may name, where its own name does not say.
_TARGETS = {"traceDataRef": INK_TAGS, "priorRef": ("trace",), "respectTo": ("timestamp",)}


class References:
    def __init__(self, root: Element) -> None:
        self._named: dict[str, list[Element]] = {}
        for element in root.descendants():
            if "id" in element.attributes:
                self._named.setdefault(element.attributes["id"], []).append(element)
        self._found: dict[tuple[str, str], Element] = {}

    def follow(self, element: Element, attribute: str) -> Element | None:
        """What the attribute names; None if it is absent, empty, or one of InkML's defaults."""
        name = element.attributes.get(attribute, "").strip().removeprefix("#")
        if not name or (name not in self._named and name.startswith("Default")):
            return None
        if (attribute, name) not in self._found:
            self._found[attribute, name] = self._target(attribute, name, element.line)
        return self._found[attribute, name]

    def part(self, element: Element, tag: str) -> Element | None:
        """The child with this tag, or else the element that is referred to in its place."""
        return next(iter(element.all(tag)), None) or self.follow(element, f"{tag}Ref")

    def _target(self, attribute: str, name: str, line: int) -> Element:
        what = f"{attribute} {quoted(name)}"
        if name not in self._named:
            raise Malformed(line, f"{what} is not in this file")
        tags = _TARGETS.get(attribute, (attribute.removesuffix("Ref"),))
        fitting = [element for element in self._named[name] if element.tag in tags]
        # CROHME numbers its groups and traces separately, and refers to traces alone.
        fitting = [element for element in fitting if element.tag == "trace"] or fitting
        if not fitting:
            raise Malformed(line, f"{what} does not name a <{tags[0]}>")
        if len(fitting) > 1:
            raise Malformed(line, f"{what} names {len(fitting)} elements", "Give each its own id.")
        return fitting[0]


def states(element: Element, tag: str) -> bool:
    """Whether the element says anything about this part of a context, if only to reset it."""
    return f"{tag}Ref" in element.attributes or bool(element.all(tag))
