"""Annotations and form fields moved into the page's own content, where they count like any mark.

PDFium draws form fields only through its form filler, and some annotations not at all.
"""

import io
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Matrix, Name, Rectangle, Stream

_HIDDEN, _NO_ROTATE, _NO_VIEW = 2, 16, 32
_NEVER_DRAWN = ("/Link", "/Popup")
_PATHS = {"/Ink": "/InkList", "/PolyLine": "/Vertices", "/Polygon": "/Vertices", "/Line": "/L"}
_STROKE_COLOURS = {1: "G", 3: "RG", 4: "K"}


def drawn_annotations(page: pikepdf.Page) -> list[Any]:
    """Those that a viewer shows on the screen."""
    listed = page.obj.get("/Annots")
    return [
        each
        for each in (listed if isinstance(listed, Array) else ())
        if isinstance(each, Dictionary)
        and each.get("/Subtype") not in _NEVER_DRAWN
        and not int(each.get("/F", 0)) & (_HIDDEN | _NO_VIEW)
        and (each.get("/Subtype") != "/Widget" or _appearance(each) is not None or _is_typed(each))
    ]


def flattened(document: pikepdf.Pdf, index: int) -> bytes:
    """A PDF of that page alone. Only annotations that PDFium must draw for itself remain."""
    with pikepdf.new() as single:
        single.pages.append(document.pages[index])
        for key in ("/OCProperties", "/AcroForm"):
            if isinstance(value := document.Root.get(key), Dictionary):
                single.Root[key] = single.copy_foreign(document.make_indirect(value))
        page, remaining = single.pages[0], []
        calls: list[bytes] = []
        rotation = int(page.obj.get("/Rotate", 0))
        for annotation in drawn_annotations(page):
            form = _appearance(annotation)
            form = _path_appearance(single, annotation) if form is None else form
            if form is None:
                remaining.append(annotation)
            elif (placement := _placement(annotation, form, rotation)) is not None:
                form.Type, form.Subtype = Name.XObject, Name.Form
                if "/OC" in annotation:
                    form.OC = annotation.OC
                name = page.add_resource(form, Name.XObject, Name(f"/Annotation{len(calls)}.form"))
                calls.append(b"q %b cm %b Do Q" % (placement.encode(), name.unparse()))
        page.obj.Annots = Array(remaining)
        # The page's own content may leave its matrix or clip changed, or a `q` open.
        states = [str(each.operator) for each in pikepdf.parse_content_stream(page, "q Q")]
        unclosed = states.count("q") - states.count("Q")
        page.contents_add(b"q\n" * (1 + max(-unclosed, 0)), prepend=True)
        page.contents_add(b"\nQ" * (1 + max(unclosed, 0)) + b"\n" + b"\n".join(calls))
        buffer = io.BytesIO()
        # Streams stay as they are, so that a cut one can still be told.
        untouched = pikepdf.StreamDecodeLevel.none
        single.save(buffer, compress_streams=False, stream_decode_level=untouched)
        return buffer.getvalue()


def _is_typed(field: Any) -> bool:
    parent = field.get("/Parent")
    return "/V" in field or (isinstance(parent, Dictionary) and "/V" in parent)


def _appearance(annotation: Any) -> Any:
    appearances = annotation.get("/AP")
    normal = appearances.get("/N") if isinstance(appearances, Dictionary) else None
    if isinstance(normal, Dictionary):
        normal = normal.get(str(annotation.get("/AS", "/Off")))
    return normal if isinstance(normal, Stream) else None


def _placement(annotation: Any, form: Any, rotation: int) -> Matrix | None:
    """The form's box, under its own matrix, is fitted to the annotation's (ISO 32000, 12.5.5)."""
    if "/Rect" not in annotation or "/BBox" not in form:
        return None
    wanted = Rectangle(annotation.Rect)
    box = Matrix(form.get("/Matrix", Matrix())).transform(Rectangle(form.BBox))
    if not (box.width and box.height and wanted.width and wanted.height):
        return None
    across, up = wanted.width / box.width, wanted.height / box.height
    fitted = Matrix(across, 0, 0, up, wanted.llx - box.llx * across, wanted.lly - box.lly * up)
    if int(annotation.get("/F", 0)) & _NO_ROTATE:  # It stays upright, held at its top left.
        turn = Matrix().translated(wanted.llx, wanted.ury).rotated(rotation)
        return fitted @ turn.translated(-wanted.llx, -wanted.ury)
    return fitted


def _path_appearance(document: pikepdf.Pdf, annotation: Any) -> Any:
    """The lines of a pen or line annotation that was saved without a picture of itself."""
    kind = str(annotation.get("/Subtype"))
    paths = annotation.get(_PATHS[kind]) if kind in _PATHS else None
    if not isinstance(paths, Array):
        return None
    paths = [[float(value) for value in path] for path in (paths if kind == "/Ink" else [paths])]
    paths = [list(zip(path[::2], path[1::2], strict=False)) for path in paths if len(path) > 1]
    if not paths:
        return None
    border = annotation.get("/Border", [0, 0, 1])
    width = float(annotation.get("/BS", {}).get("/W", border[2] if len(border) > 2 else 1)) or 1.0
    colour = [f"{float(part):f}" for part in annotation.get("/C", ())]
    lines = [f"{width:f} w 1 J 1 j"]
    lines += [*colour, _STROKE_COLOURS[len(colour)]] if len(colour) in _STROKE_COLOURS else []
    for path in paths:
        lines += ["{:f} {:f} m".format(*path[0]), *(f"{x:f} {y:f} l" for x, y in path)]
        lines.append("s" if kind == "/Polygon" else "S")
    xs, ys = zip(*(point for path in paths for point in path), strict=True)
    annotation.Rect = box = [min(xs) - width, min(ys) - width, max(xs) + width, max(ys) + width]
    return document.make_stream("\n".join(lines).encode(), BBox=box)
