"""An annotation's appearance stream: the one that it was saved with, or one made of its paths."""

from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Stream

_PATHS = {"/Ink": "/InkList", "/PolyLine": "/Vertices", "/Polygon": "/Vertices", "/Line": "/L"}
_STROKE_COLOURS = {1: "G", 3: "RG", 4: "K"}
_CURVE_NUMBERS = 6

# The operands of each move: a point, or a Bézier curve's three.
_Path = list[list[float]]


def saved_appearance(annotation: Any) -> Any:
    """The stream for its present state, or else a button's icon, or else None."""
    normal = _entry(annotation.get("/AP"), "/N")
    if isinstance(normal, Dictionary):
        normal = normal.get(_state(annotation, list(normal.keys())))
    if not isinstance(normal, Stream):
        normal = _entry(annotation.get("/MK"), "/I")
    return normal if isinstance(normal, Stream) else None


def keeps_proportions(annotation: Any, form: Any) -> bool:
    """A button's icon does, unless it asks to be stretched (ISO 32000, icon fit dictionary)."""
    looks = annotation.get("/MK")
    icon = _entry(looks, "/I")
    is_icon = isinstance(icon, Stream) and icon.objgen == form.objgen
    return is_icon and _entry(_entry(looks, "/IF"), "/S") != "/A"


def field_entry(annotation: Any, key: str) -> Any:
    """A widget may leave its field's entries to its parent."""
    return annotation.get(key, _entry(annotation.get("/Parent"), key))


def has_paths(annotation: Any) -> bool:
    return bool(_paths(annotation))


def path_appearance(document: pikepdf.Pdf, annotation: Any) -> Any:
    """The lines of a pen or line annotation that was saved without a picture of itself."""
    if not (paths := _paths(annotation)):
        return None
    border = annotation.get("/Border", [0, 0, 1])
    width = float(annotation.get("/BS", {}).get("/W", border[2] if len(border) > 2 else 1)) or 1.0
    colour = [f"{float(part):f}" for part in annotation.get("/C", ())]
    lines = [f"/Opacity gs {width:f} w 1 J 1 j"]
    lines += [*colour, _STROKE_COLOURS[len(colour)]] if len(colour) in _STROKE_COLOURS else []
    for path in paths:
        lines.append("{:f} {:f} m".format(*path[0]))
        for move in path:
            lines += [*map("{:f}".format, move), "c" if len(move) == _CURVE_NUMBERS else "l"]
        lines.append("s" if annotation.Subtype == "/Polygon" else "S")
    numbers = [number for path in paths for move in path for number in move]
    xs, ys = numbers[::2], numbers[1::2]
    annotation.Rect = box = [min(xs) - width, min(ys) - width, max(xs) + width, max(ys) + width]
    states = {"/ExtGState": {"/Opacity": {"/CA": float(annotation.get("/CA", 1))}}}
    return document.make_stream("\n".join(lines).encode(), BBox=box, Resources=states)


def _entry(holder: Any, key: str) -> Any:
    return holder.get(key) if isinstance(holder, Dictionary) else None


def _state(annotation: Any, states: list[str]) -> str:
    """Where /AS is left out, viewers go by the field's value, or show the only state."""
    stated = annotation.get("/AS", field_entry(annotation, "/V"))
    if isinstance(stated, pikepdf.Name):
        return str(stated)
    return states[0] if len(states) == 1 and field_entry(annotation, "/FT") != "/Btn" else "/Off"


def _paths(annotation: Any) -> list[_Path]:
    kind = str(annotation.get("/Subtype"))
    if kind not in _PATHS:
        return []
    if isinstance(curved := annotation.get("/Path"), Array):  # New in PDF 2.0.
        paths = [[list(map(float, move)) for move in curved if len(move) in (2, _CURVE_NUMBERS)]]
    elif isinstance(listed := annotation.get(_PATHS[kind]), Array):
        rows = [list(map(float, row)) for row in (listed if kind == "/Ink" else [listed])]
        paths = [[row[at : at + 2] for at in range(0, len(row) - 1, 2)] for row in rows]
    else:
        return []
    return [path for path in paths if path]
