"""Every image that a PDF page draws, with its masks. PDFium lists neither masks nor patterns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import pikepdf
from pikepdf import Dictionary, Matrix, Stream

from forensic.loading.limits import DAMAGED, Refusal, unsupported
from forensic.loading.pdf_streams import check_content

_MAX_DEPTH, _MAX_DRAWN = 40, 200_000
_OPERATORS = "q Q cm Do gs scn SCN BI ID EI"


@dataclass(frozen=True, eq=False)
class PlacedImage:
    """`matrix` takes the unit square to the page. A `shape` layer says where the ink is.

    `entries` is the image's dictionary; an inline image has its data in `inline`.
    """

    entries: Any
    matrix: tuple[float, ...]
    shape: bool = False
    inline: bytes | None = None

    @property
    def size(self) -> tuple[int, int]:
        return int(self.entries.Width), int(self.entries.Height)


def placed_images(page: pikepdf.Page) -> list[PlacedImage]:
    """In the order of drawing. Content that is cut short or missing is refused on the way."""
    return list(_Walk().content(page.obj, page.obj.get("/Resources"), Matrix(), ()))


class _Walk:
    def __init__(self) -> None:
        self._parsed: dict[tuple[int, int], list[Any]] = {}
        self._left = _MAX_DRAWN

    def content(
        self, holder: Any, resources: Any, start: Matrix, within: tuple[Any, ...]
    ) -> Iterator[PlacedImage]:
        """`holder` is a page, a form or a pattern; `within` has those that are drawing it."""
        if holder.objgen in within:
            return
        within, matrix, saved = (*within, holder.objgen), start, []
        for instruction in self._instructions(holder):
            operator, operands = str(instruction.operator), instruction.operands
            self._left -= len(within) > 1
            if self._left < 0 or len(within) > _MAX_DEPTH:
                raise unsupported("a page with so many forms within forms")
            if operator == "q":
                saved.append(matrix)
            elif operator == "Q":
                matrix = saved.pop() if saved else matrix
            elif operator == "cm" and len(operands) == 6:
                matrix = Matrix(*map(float, operands)) @ matrix
            elif operator == "INLINE IMAGE":
                image = instruction.iimage
                inline = image.unparse().partition(b"\nID\n")[2].removesuffix(b"EI")
                yield PlacedImage(image.obj, matrix.shorthand, _is_bilevel(image.obj), inline)
            elif operands and isinstance(operands[-1], pikepdf.Name):
                drawn = _drawn_by(operator, operands[-1], resources)
                if drawn is not None and drawn.get("/Subtype") == "/Image":
                    yield from _with_masks(drawn, matrix)
                elif drawn is not None:
                    # A pattern lies in the space of its page or form, whatever has moved since.
                    outer = start if operator.lower() == "scn" else matrix
                    inner = Matrix(drawn.get("/Matrix", Matrix())) @ outer
                    own = drawn.get("/Resources", resources)
                    for image in self.content(drawn, own, inner, within):
                        yield replace(image, shape=True) if operator == "gs" else image

    def _instructions(self, holder: Any) -> list[Any]:
        if holder.objgen not in self._parsed:
            contents = holder if isinstance(holder, Stream) else holder.get("/Contents", ())
            for stream in [contents] if isinstance(contents, Stream) else contents:
                check_content(stream)
            self._parsed[holder.objgen] = pikepdf.parse_content_stream(holder, _OPERATORS)
        return self._parsed[holder.objgen]


def _drawn_by(operator: str, name: Any, resources: Any) -> Any:
    """The image, form, soft mask or tiling pattern that an operator brings in, if any."""
    group = {"Do": "/XObject", "gs": "/ExtGState"}.get(operator, "/Pattern")
    found = resources
    for key in (group, name, *(("/SMask", "/G") if operator == "gs" else ())):
        found = found.get(key) if isinstance(found, Dictionary) else None
    if operator == "Do" and not isinstance(found, Stream):
        raise Refusal(DAMAGED)
    return found if isinstance(found, Stream) else None


def _with_masks(image: Any, matrix: Matrix) -> Iterator[PlacedImage]:
    keyed = isinstance(image.get("/Mask"), pikepdf.Array)  # Its paper's colour is transparent.
    picture = PlacedImage(image, matrix.shorthand, keyed or _is_bilevel(image))
    yield picture
    for key in ("/SMask", "/Mask"):
        if isinstance(mask := image.get(key), Stream):
            # A soft mask of the picture's own size is a pasted logo's transparency, as a rule.
            apart = (mask.Width, mask.Height) != picture.size
            yield PlacedImage(mask, picture.matrix, apart or _is_bilevel(mask))


def _is_bilevel(image: Any) -> bool:
    return bool(image.get("/ImageMask", False)) or image.get("/BitsPerComponent") == 1
