"""Paragraphs: shaped text broken into lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from casefiles.reports.pdf.blocks import Block
from casefiles.reports.pdf.canvas import Piece, ShapingCanvas
from casefiles.reports.pdf.shaping import shape
from casefiles.reports.pdf.style import Look

LINE_BREAK = "\u2028"
_ALIGNMENT = {"left": 0, "centre": 0.5, "right": 1}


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
