"""Blocks of known height, stacked down a page or a table's cell. Lengths are in points.

Among them are paragraphs, pictures, lines to write on, and the small charts that fit in a cell.
"""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportlab.lib.colors import Color, white
from reportlab.lib.utils import ImageReader

from casefiles.reports.pdf.canvas import Piece, ShapingCanvas
from casefiles.reports.pdf.shaping import shape
from casefiles.reports.pdf.style import Look

# A row shorter than this goes to the next page whole.
_SPLITTABLE_ROW = 150
# So much of a long block goes over to the next page with what it sticks to.
_CARRIED_OVER = 40

LINE_BREAK = "\u2028"
_ALIGNMENT = {"left": 0, "centre": 0.5, "right": 1}


@dataclass(frozen=True, kw_only=True)
class Block:
    """By itself, empty space. One that `sticks` stays on the page of the block after it."""

    height: float = 0
    before: float = 0
    after: float = 0
    sticks: bool = False

    @property
    def least(self) -> float:
        """The room that the block needs in order to begin."""
        return self.height

    def split(self, room: float, must: bool) -> "tuple[Block, Block] | None":
        """The part that fits and the rest. With `must`, even where that looks poor."""
        return None

    def draw(self, canvas: ShapingCanvas, x: float, top: float) -> None:
        pass


class PageBreak(Block):
    pass


@dataclass(frozen=True)
class Cell:
    """`x` is where its blocks begin, from the row's left edge."""

    x: float
    blocks: tuple[Block, ...]


@dataclass(frozen=True, kw_only=True)
class Row(Block):
    """Cells side by side: a table's row or a box. `heading` is repeated if it opens a page."""

    cells: tuple[Cell, ...]
    width: float
    padding: float = 0
    fill: Color | None = None
    rule: Color | None = None
    edge: Color | None = None
    centred: bool = False
    whole: bool = False
    heading: "Row | None" = None

    def measured(self) -> "Row":
        tallest = max((stack_height(cell.blocks) for cell in self.cells), default=0)
        return replace(self, height=tallest + 2 * self.padding)

    @property
    def least(self) -> float:
        if self.whole or self.height < _SPLITTABLE_ROW:
            return self.height
        return max(_need(cell.blocks, 0, begin=True) for cell in self.cells) + 2 * self.padding

    def split(self, room: float, must: bool) -> "tuple[Row, Row] | None":
        if room < self.least and not must:
            return None
        heads, tails = [], []
        for cell in self.cells:
            head, tail = take(cell.blocks, room - 2 * self.padding)
            heads.append(Cell(cell.x, head))
            tails.append(Cell(cell.x, tail))
        if not any(cell.blocks for cell in tails):
            return None
        first = replace(self, cells=tuple(heads), rule=None, centred=False, sticks=False)
        return first.measured(), replace(self, cells=tuple(tails), centred=False).measured()

    def draw(self, canvas: ShapingCanvas, x: float, top: float) -> None:
        for colour, width in ((self.fill, self.width), (self.edge, 2.5)):
            if colour is not None:
                canvas.setFillColor(colour)
                canvas.rect(x, top - self.height, width, self.height, stroke=0, fill=1)
        if self.rule is not None:
            canvas.rule(x, top - self.height, x + self.width, top - self.height, self.rule)
        for cell in self.cells:
            inset = (self.height - stack_height(cell.blocks)) / 2 if self.centred else self.padding
            draw_stack(canvas, cell.blocks, x + cell.x, top - inset)


def stack_height(blocks: Sequence[Block]) -> float:
    return sum(gap + block.height for gap, block in _with_gaps(blocks))


def draw_stack(canvas: ShapingCanvas, blocks: Sequence[Block], x: float, top: float) -> None:
    for gap, block in _with_gaps(blocks):
        block.draw(canvas, x, top - gap)
        top -= gap + block.height


def paginate(blocks: Sequence[Block], height: float) -> list[tuple[Block, ...]]:
    pages = []
    while blocks:
        first = blocks[0]
        heading = first.heading if isinstance(first, Row) else None
        repeated = (heading,) if heading and heading.height < height / 4 else ()
        page, blocks = take(blocks, height - stack_height(repeated))
        if page:
            pages.append(repeated + page)
    return pages or [()]


def take(blocks: Sequence[Block], room: float) -> tuple[tuple[Block, ...], tuple[Block, ...]]:
    """What fits in `room`, and the rest. Something is always taken, so that paging ends."""
    whole_room = room
    for index, (gap, block) in enumerate(_with_gaps(blocks)):
        if isinstance(block, PageBreak):
            return tuple(blocks[:index]), tuple(blocks[index + 1 :])
        room -= gap
        need = _need(blocks, index)
        # Blocks that would not fit together on any page are not held together.
        hopeless = need > whole_room
        long_and_parted = _SPLITTABLE_ROW < block.height <= room < need
        if long_and_parted and (parts := block.split(block.height - _CARRIED_OVER, False)):
            return (*blocks[:index], parts[0]), (parts[1], *blocks[index + 1 :])
        if need <= room or (hopeless and block.height <= room):
            room -= block.height
            continue
        must = index == 0 or (block.least > whole_room and room > _SPLITTABLE_ROW)
        parts = block.split(room, must) if block.height > room else None
        if parts:
            return (*blocks[:index], parts[0]), (parts[1], *blocks[index + 1 :])
        return tuple(blocks[: index or 1]), tuple(blocks[index or 1 :])
    return tuple(blocks), ()


def _need(blocks: Sequence[Block], index: int, begin: bool = False) -> float:
    """Room for a block, and for the start of whatever it sticks to."""
    need = 0.0
    while index + 1 < len(blocks) and blocks[index].sticks:
        need += blocks[index].height + max(blocks[index].after, blocks[index + 1].before)
        index, begin = index + 1, True
    if index >= len(blocks):
        return 0
    return need + (blocks[index].least if begin else blocks[index].height)


def _with_gaps(blocks: Sequence[Block]) -> Iterator[tuple[float, Block]]:
    for index, block in enumerate(blocks):
        yield max(blocks[index - 1].after, block.before) if index else 0, block


@dataclass(frozen=True, kw_only=True)
class Paragraph(Block):
    """`bookmark` is a title and a depth in the PDF's outline."""

    lines: tuple[tuple[Piece, ...], ...]
    look: Look
    width: float
    bookmark: tuple[str, int] | None = None

    @classmethod
    def of(
        cls, spans: Sequence[tuple[str, Look]], look: Look, width: float, leftwards: bool = False
    ) -> "Paragraph":
        """Each span has its own weight, colour and direction; size and spacing are `look`'s.

        The spans follow each other to the right, unless `leftwards`.
        """
        parts: list[list[Piece]] = [[]]
        for text, own in spans:
            for number, part in enumerate(text.split(LINE_BREAK)):
                if number:
                    parts.append([])
                parts[-1] += [
                    (cluster, own.colour) for cluster in shape(part, own.weight, leftwards)
                ]
        lines = tuple(line for part in parts for line in _wrap(part, width / look.size))
        return cls(
            lines=lines,
            look=look,
            width=width,
            height=len(lines) * look.line,
            before=look.before,
            after=look.after,
        )

    @property
    def least(self) -> float:
        return self.height if len(self.lines) < 4 else 2 * self.look.line

    def split(self, room: float, must: bool) -> "tuple[Paragraph, Paragraph] | None":
        # No line is left by itself at the foot or the head of a page.
        count = min(int(room / self.look.line), len(self.lines) - 2)
        if count < 2 and not (must and len(self.lines) > 1):
            return None
        head, tail = self.lines[: max(count, 1)], self.lines[max(count, 1) :]
        return (
            replace(self, lines=head, height=len(head) * self.look.line),
            replace(self, lines=tail, height=len(tail) * self.look.line, bookmark=None),
        )

    def draw(self, canvas: ShapingCanvas, x: float, top: float) -> None:
        look = self.look
        if self.bookmark:
            canvas.mark(*self.bookmark, top + look.size)
        baseline = top - look.line / 2 - 0.34 * look.size
        for number, line in enumerate(self.lines):
            spare = self.width - look.size * sum(cluster.advance for cluster, _ in line)
            # Lines that all run leftwards start at the right; a lone name stays in its column.
            turned = len(self.lines) > 1 and all(cluster.level for cluster, _ in line)
            left = (
                x + spare * _ALIGNMENT["right" if turned and look.align == "left" else look.align]
            )
            if line:
                canvas.draw_line(line, left, baseline - number * look.line, look.size)


def _wrap(pieces: Sequence[Piece], width: float) -> Iterator[tuple[Piece, ...]]:
    """Lines end at a space; a word wider than the line breaks after a slash, else where it must."""
    start, used = 0, 0.0
    space = slash = None
    for index, (cluster, _) in enumerate(pieces):
        if cluster.text == " ":
            space = index
        else:
            while used + cluster.advance > width and index > start:
                end = space if space is not None else slash or index
                yield _trimmed(pieces[start:end])
                start, space = end + (space is not None), None
                slash = slash if slash and slash > start else None
                used = sum(earlier.advance for earlier, _ in pieces[start:index])
            slash = index + 1 if cluster.text in "/\\" else slash
        used += cluster.advance
    yield _trimmed(pieces[start:])


def _trimmed(line: Sequence[Piece]) -> tuple[Piece, ...]:
    shown = [index for index, (cluster, _) in enumerate(line) if cluster.text != " "]
    return tuple(line[shown[0] : shown[-1] + 1]) if shown else ()


@dataclass(frozen=True)
class Image:
    """An encoded PNG or JPEG. `width` and `height` are the most points that it should take."""

    data: bytes
    width: float
    height: float


@dataclass(frozen=True, kw_only=True)
class Picture(Block):
    image: Image
    width: float
    indent: float = 0
    frame: Color | None = None

    def draw(self, canvas: ShapingCanvas, x: float, top: float) -> None:
        box = (x + self.indent, top - self.height, self.width, self.height)
        canvas.drawImage(ImageReader(io.BytesIO(self.image.data)), *box)
        if self.frame is not None:
            canvas.setStrokeColor(self.frame)
            canvas.setLineWidth(0.5)
            canvas.rect(*box)


@dataclass(frozen=True, kw_only=True)
class Lines(Block):
    """Ruled lines, `pitch` apart."""

    width: float
    pitch: float
    colour: Color

    @property
    def least(self) -> float:
        return min(self.height, 3 * self.pitch)

    def split(self, room: float, must: bool) -> "tuple[Lines, Lines] | None":
        head = int(room / self.pitch) * self.pitch
        if head < (self.pitch if must else self.least):
            return None
        first, rest = (
            Lines(height=height, width=self.width, pitch=self.pitch, colour=self.colour)
            for height in (head, self.height - head)
        )
        return first, rest

    def draw(self, canvas: ShapingCanvas, x: float, top: float) -> None:
        for number in range(1, round(self.height / self.pitch) + 1):
            y = top - number * self.pitch
            canvas.rule(x, y, x + self.width, y, self.colour)


@dataclass(frozen=True, kw_only=True)
class Plot(Block):
    """Marks along one axis, each placed from 0 to 1: a band, grey dots and a diamond."""

    width: float
    band: Sequence[float]
    dots: Sequence[float]
    diamond: Sequence[float]
    band_colour: Color
    dot_colour: Color
    axis_colour: Color
    diamond_colour: Color

    def draw(self, canvas: ShapingCanvas, x: float, top: float) -> None:
        def at(place: float) -> float:
            return x + self.width * min(max(place, 0), 1)

        y = top - self.height / 2
        canvas.rule(x, y, x + self.width, y, self.axis_colour)
        if self.band:
            left, right = at(min(self.band)), at(max(self.band))
            canvas.setFillColor(self.band_colour)
            canvas.rect(left, y - 4.5, max(right - left, 1), 9, stroke=0, fill=1)
        canvas.setFillColor(self.dot_colour)
        for place in self.dots:
            canvas.circle(at(place), y, 1.6, stroke=0, fill=1)
        for place in self.diamond:
            path = canvas.beginPath()
            path.moveTo(at(place), y + 6.5)
            for across, up in ((4.5, 0), (0, -6.5), (-4.5, 0)):
                path.lineTo(at(place) + across, y + up)
            path.close()
            canvas.setFillColor(self.diamond_colour)
            canvas.setStrokeColor(white)
            canvas.drawPath(path, stroke=1, fill=1)
