"""InkML's trace formats: which channels a point has, and in what units."""

import re
from dataclasses import dataclass, field

from recognition.ink.formats.inkml_references import References
from recognition.ink.formats.values import Malformed, full_scale, quoted, resolution
from recognition.ink.formats.xml_tree import MAX_DEPTH, Element

_HIMETRIC_PER_INCH = 2540.0
_INCHES = {"in": 1, "m": 1 / 0.0254, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72, "pc": 1 / 6}
_INCHES["himetric"] = 1 / _HIMETRIC_PER_INCH
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9}
# The names that Office gives to its pens.
_OFFICE_SOURCE = re.compile(r"inkSrc\d+")
_KEPT = ("X", "Y", "T", "F", "S")
# InkML's own names, but for transparency (A), whose coding it leaves to each device.
_UNDERSTOOD = re.compile(r"[XYZTFSW]|B\d+|B[WH]|OT[XY]|O[AER]|C[RGBCMYK]?")


@dataclass(frozen=True)
class TraceFormat:
    """`scales` take X, Y and T to equal units across and down, and seconds.

    `intermittent` has the name and any default of each channel that a point may leave out.
    `time_origin` is the timestamp from which T counts, if not from the start of its trace.
    """

    regular: tuple[str, ...] = ("X", "Y")
    intermittent: dict[str, str | None] = field(default_factory=dict)
    scales: tuple[float, float, float] = (1.0, 1.0, 0.001)
    points_per_inch: float | None = None
    full_pressure: float | None = None
    time_origin: Element | None = None

    @property
    def unknown(self) -> list[str]:
        """The channels whose meaning only their writer knows."""
        return [n for n in (*self.regular, *self.intermittent) if not _UNDERSTOOD.fullmatch(n)]


def read_trace_format(
    element: Element, source: Element | None, references: References, from_office: bool
) -> TraceFormat:
    """`source` is the <inkSource>, which may give the channels' resolutions."""
    regular = element.all("channel")
    optional = [c for group in element.all("intermittentChannels") for c in group.all("channel")]
    channels = {_name(channel): channel for channel in regular + optional}
    if not {"X", "Y"} <= set(map(_name, regular)) or len(channels) < len(regular + optional):
        raise Malformed(element.line, "the traceFormat needs X and Y, and each channel only once")
    for name in _KEPT:
        if name in channels:
            _check_plain(channels[name], references)
    x, y = (-1.0 if _is_reversed(channels[axis]) else 1.0 for axis in "XY")
    if from_office or (source and _OFFICE_SOURCE.fullmatch(source.attributes.get("id", ""))):
        # Office states its digitiser's resolution, but writes hundredths of a millimetre.
        across = down = _HIMETRIC_PER_INCH
    else:
        across, down = (_per_unit(channels[axis], source, _INCHES) for axis in "XY")
        units = {channels[axis].attributes.get("units") for axis in "XY"} - {None}
        if len(units) > 1 and not (across and down):
            raise Malformed(element.line, "X and Y are in units that cannot be compared")
    time, force = channels.get("T"), channels.get("F")
    return TraceFormat(
        tuple(map(_name, regular)),
        {_name(channel): channel.attributes.get("default") for channel in optional},
        (x, y * (across / down if across and down else 1), _tick(time, source) if time else 0.001),
        across or down or None,
        _full_pressure(force) if force else None,
        references.follow(time, "respectTo") if time else None,
    )


def changes_values(mapping: Element, references: References) -> bool:
    """Whether a <mapping> is anything but the identity, or stated to be unknown."""
    for _ in range(MAX_DEPTH):
        if "type" in mapping.attributes:
            return mapping.attributes["type"] not in ("identity", "unknown")
        if not (named := references.follow(mapping, "mappingRef")):
            return bool(mapping.children)
        mapping = named
    raise Malformed(mapping.line, "mappings refer to each other in a circle")


def _name(channel: Element) -> str:
    return channel.attributes.get("name", "").upper()


def _is_reversed(channel: Element) -> bool:
    orientation = channel.attributes.get("orientation", "+ve")
    if orientation not in ("+ve", "-ve"):
        raise Malformed(channel.line, f"the orientation {quoted(orientation)} is not +ve or -ve")
    return orientation == "-ve"


def _check_plain(channel: Element, references: References) -> None:
    name, remedy = _name(channel), "Export the ink with plain values."
    if any(changes_values(mapping, references) for mapping in channel.all("mapping")):
        raise Malformed(channel.line, f"the mapping of channel {name} is not read", remedy)
    if name not in ("X", "Y") and _is_reversed(channel):
        raise Malformed(channel.line, f"a reversed channel {name} is not read", remedy)


def _per_unit(channel: Element, source: Element | None, units: dict[str, float]) -> float:
    """How many of the channel's values make an inch or a second; 0 if that is not stated."""
    own = channel.attributes.get("units", "")
    for stated in source.descendants() if source else ():
        given = stated.attributes
        if given.get("name") == "resolution" and given.get("channel", "").upper() == _name(channel):
            unit = given.get("units", f"1/{own}")
            size = units.get(unit.removeprefix("1/"))
            value = resolution(given.get("value", "").strip(), stated.line)
            if not (value and size):
                return 0
            is_step = value < 1 and not unit.startswith("1/")  # As in "0.01 mm".
            return (1 / value if is_step else value) / size
    return 1 / units[own] if own in units else 0


def _tick(channel: Element, source: Element | None) -> float:
    """The seconds in one unit of T: a millisecond, unless something else is stated."""
    unit = channel.attributes.get("units", "dev")
    counted = unit == "dev" or (unit == "s" and channel.attributes.get("type") == "integer")
    if counted and (per_second := _per_unit(channel, source, _SECONDS)):
        return 1 / per_second
    if unit != "dev" and unit not in _SECONDS:
        raise Malformed(channel.line, f"{quoted(unit)} is not a unit of time", "Use s or ms.")
    return _SECONDS.get(unit, 0.001)


def _full_pressure(channel: Element) -> float | None:
    usual = "100" if channel.attributes.get("units") == "%" else "0"
    return full_scale(channel.attributes.get("max", usual).strip(), channel.line)
