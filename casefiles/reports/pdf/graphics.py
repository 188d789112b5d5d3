"""Pictures, lines to write on, and the small charts that fit in a table's cell."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from reportlab.lib.colors import Color, white
from reportlab.lib.utils import ImageReader

from casefiles.reports.pdf.blocks import Block
from casefiles.reports.pdf.canvas import ShapingCanvas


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
