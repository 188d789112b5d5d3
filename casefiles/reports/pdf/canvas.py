"""A ReportLab canvas that draws shaped text, embeds every font, and repeats byte for byte."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from statistics import mode
from typing import Any

from reportlab import rl_config
from reportlab.lib.colors import Color
from reportlab.pdfbase.pdfdoc import PDFDictionary, PDFString
from reportlab.pdfgen.canvas import Canvas

from casefiles.reports.pdf.embedding import EM, ClusterFont
from casefiles.reports.pdf.shaping import Cluster, visual_order
from recognition.support.fonts import Font

# ASCII85 makes pictures a quarter larger, and ReportLab has no switch for a single document.
rl_config.useA85 = 0

Piece = tuple[Cluster, Color]


class ShapingCanvas(Canvas):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{**options, "invariant": 1, "pageCompression": 1})
        self._cluster_fonts: dict[Font, ClusterFont] = {}
        self._marks = 0

    def _make_preamble(self) -> None:
        """ReportLab's own names Helvetica, which is never embedded."""
        self._preamble = "1 0 0 1 0 0 cm"

    def draw_line(self, pieces: Sequence[Piece], x: float, y: float, size: float) -> None:
        """Draw one line, given in logical order, from (x, y) on its baseline."""
        code = [f"q BT {x:.2f} {y:.2f} Td"]
        order = visual_order([cluster.level for cluster, _ in pieces])
        for turned, group in groupby(order, lambda index: pieces[index][0].level > 0):
            shown = [(part, pieces[i][1]) for i in group for part in _parts(pieces[i][0])]
            several_words = turned and not all(part.text.isalpha() for part, _ in shown)
            fence = [self._fence(shown[0][0].font, size)] if several_words else []
            code += [*fence, *self._show(shown, size), *fence]
        self.addLiteral(" ".join([*code, "ET Q"]))

    def _show(self, pieces: Sequence[Piece], size: float) -> Iterator[str]:
        for colour, group in groupby(pieces, lambda piece: piece[1]):
            run = [cluster for cluster, _ in group]
            # All in the commonest font: pdfium may break the line at a glyph that is shown alone.
            font = self._font_from(mode(cluster.font for cluster in run))
            codes = "".join(f"{font.encode(cluster):04X}" for cluster in run)
            fill = " ".join(f"{part:.3f}" for part in colour.rgb())
            yield f"/{font.resource} {size:g} Tf {fill} rg <{codes}> Tj"

    def _fence(self, source: Font, size: float) -> str:
        """Two raised blanks that take no room, at which pdfium starts a new line of its text.

        It puts right-to-left words in order only on a line that has no others.
        """
        font = self._font_from(source)
        blanks = f"{font.encode(Cluster(' ', source, (), 0.1)):04X}" * 2
        return f"/{font.resource} {size:g} Tf {size * 2:g} Ts [<{blanks}> {EM // 5}] TJ 0 Ts"

    def _font_from(self, source: Font) -> ClusterFont:
        if source not in self._cluster_fonts:
            self._cluster_fonts[source] = ClusterFont(source, f"C{len(self._cluster_fonts)}")
        return self._cluster_fonts[source]

    def rule(self, x: float, y: float, to_x: float, to_y: float, colour: Color) -> None:
        self.setStrokeColor(colour)
        self.setLineWidth(0.5)
        self.line(x, y, to_x, to_y)

    def mark(self, title: str, depth: int, y: float) -> None:
        """Add a bookmark to this place."""
        key = f"mark{self._marks}"
        self.bookmarkHorizontalAbsolute(key, y)
        self.addOutlineEntry(title or "-", key, depth if self._marks else 0)
        self.showOutline()
        self._marks += 1

    def finish(self, information: Mapping[str, str], identity: bytes) -> bytes:
        """The PDF. Its file identifier is a digest of `identity`, and no date is made up."""
        for font in self._cluster_fonts.values():
            font.add_to(self._doc)
        entries = PDFDictionary({key: PDFString(text) for key, text in information.items() if text})
        self._doc.info.format = entries.format
        digest = hashlib.sha256(identity).hexdigest()[:32]
        self._doc._ID = f"[<{digest}><{digest}>]".encode()
        return bytes(self.getpdfdata())


def _parts(cluster: Cluster) -> Iterator[Cluster]:
    """Some clusters go in as a glyph for each character, of which the first draws them all.

    Readers reverse right-to-left text glyph by glyph, and pdfium takes two lines for one if the
    second begins with a very wide glyph.
    """
    turned = cluster.level % 2 == 1
    if not turned and cluster.advance < 1.5:
        yield cluster
        return
    share = cluster.advance / len(cluster.text)
    for index, char in enumerate(cluster.text[:: -1 if turned else 1]):
        yield replace(cluster, text=char, glyphs=() if index else cluster.glyphs, advance=share)
