"""Annotations and form fields moved into the page's own content, where they count like any mark.

PDFium draws form fields only through its form filler, and some annotations not at all.
"""

import io
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Matrix, Name, Rectangle

from forensic.loading.pdf_appearances import (
    field_entry,
    has_paths,
    keeps_proportions,
    path_appearance,
    saved_appearance,
)
from forensic.loading.pdf_streams import check_content

_HIDDEN, _NO_ROTATE, _NO_VIEW = 2, 16, 32
_SIDES_OF_A_FRAME = 4
HIDDEN = (
    "The page has a drawing in an annotation that is hidden or shown only in print, and it is "
    "not read. If it may be writing, show it in a PDF editor and save a copy."
)
TYPED = (
    "Typed text in a form field or comment is not drawn, because the file holds no picture of it. "
    "To see it on the page, print the file to a new PDF."
)


def drawn_annotations(page: pikepdf.Page) -> list[Any]:
    """Those that a viewer shows on the screen, but for a link's frame and bare typed text."""
    return [each for each in _all_annotations(page) if not _is_hidden(each) and _has_marks(each)]


def undrawn_warnings(page: pikepdf.Page) -> tuple[str, ...]:
    """What the page's annotations hold that is not in its picture."""
    hidden = typed = False
    for each in _all_annotations(page):
        form = saved_appearance(each)
        if _is_hidden(each):
            hidden = hidden or (has_paths(each) if form is None else _may_be_writing(form))
        elif form is None:
            text = each.get("/Contents") if each.get("/Subtype") == "/FreeText" else None
            text = field_entry(each, "/V") if text is None else text
            typed = typed or (isinstance(text, pikepdf.String) and bool(bytes(text)))
    return (HIDDEN,) * hidden + (TYPED,) * typed


def link_boxes(page: pikepdf.Page) -> list[Rectangle]:
    """Where a click opens a web address."""
    return [
        Rectangle(each.Rect)
        for each in _all_annotations(page)
        if each.get("/Subtype") == "/Link" and isinstance(each.get("/A"), Dictionary)
        if "/URI" in each.A and isinstance(each.get("/Rect"), Array) and len(each.Rect) == 4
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
            form = saved_appearance(annotation)
            form = path_appearance(single, annotation) if form is None else form
            if form is None:
                remaining.append(annotation)
            elif (placement := _placement(annotation, form, rotation)) is not None:
                form = _layer(single, annotation, form, page.obj.get("/Resources"))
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


def _all_annotations(page: pikepdf.Page) -> list[Any]:
    listed = page.obj.get("/Annots")
    listed = listed if isinstance(listed, Array) else ()
    return [e for e in listed if isinstance(e, Dictionary) and e.get("/Subtype") != "/Popup"]


def _is_hidden(annotation: Any) -> bool:
    return bool(int(annotation.get("/F", 0)) & (_HIDDEN | _NO_VIEW))


def _has_marks(annotation: Any) -> bool:
    kind, form = annotation.get("/Subtype"), saved_appearance(annotation)
    if kind == "/Link":  # Its frame is no part of the document.
        return form is not None and _may_be_writing(form)
    return form is not None or kind not in ("/Widget", "/FreeText")


def _may_be_writing(form: Any) -> bool:
    """Whether it has a picture, a curve, or more lines than a frame."""
    check_content(form)
    found = [str(each.operator) for each in pikepdf.parse_content_stream(form, "Do BI ID EI c l")]
    return len(found) > min(found.count("l"), _SIDES_OF_A_FRAME)


def _layer(document: pikepdf.Pdf, annotation: Any, form: Any, resources: Any) -> Any:
    """The appearance under its annotation's own blending and visibility: it may be shared."""
    form.Type, form.Subtype = Name.XObject, Name.Form
    if "/Resources" not in form and resources is not None:
        form.Resources = resources
    # Viewers multiply a highlight with the page, whether or not it asks for that.
    usual = Name.Multiply if annotation.get("/Subtype") == "/Highlight" else Name.Normal
    own = {"/XObject": {"/A": form}, "/ExtGState": {"/G": {"/BM": annotation.get("/BM", usual)}}}
    layer = document.make_stream(b"/G gs /A Do", Subtype=Name.Form, Resources=own)
    layer.BBox = _box(form).as_array()
    if "/OC" in annotation:
        layer.OC = annotation.OC
    return layer


def _box(form: Any) -> Rectangle:
    return Matrix(form.get("/Matrix", Matrix())).transform(Rectangle(form.BBox))


def _placement(annotation: Any, form: Any, rotation: int) -> Matrix | None:
    """The form's box, under its own matrix, is fitted to the annotation's (ISO 32000, 12.5.5)."""
    if "/Rect" not in annotation or "/BBox" not in form:
        return None
    wanted = Rectangle(annotation.Rect)
    box = _box(form)
    if not (box.width and box.height and wanted.width and wanted.height):
        return None
    across, up = wanted.width / box.width, wanted.height / box.height
    if keeps_proportions(annotation, form):
        across = up = min(across, up)
    left = wanted.llx + (wanted.width - box.width * across) / 2
    low = wanted.lly + (wanted.height - box.height * up) / 2
    fitted = Matrix(across, 0, 0, up, left - box.llx * across, low - box.lly * up)
    if int(annotation.get("/F", 0)) & _NO_ROTATE:  # It stays upright, held at its top left.
        turn = Matrix().translated(wanted.llx, wanted.ury).rotated(rotation)
        return fitted @ turn.translated(-wanted.llx, -wanted.ury)
    return fitted
