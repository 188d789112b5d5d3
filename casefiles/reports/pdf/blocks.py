"""Blocks of known height, stacked down a page or a table's cell. Lengths are in points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportlab.lib.colors import Color

from casefiles.reports.pdf.canvas import ShapingCanvas

# A row shorter than this goes to the next page whole.
_SPLITTABLE_ROW = 150
# So much of a long block goes over to the next page with what it sticks to.
_CARRIED_OVER = 40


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
