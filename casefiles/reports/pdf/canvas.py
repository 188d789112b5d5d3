"""A ReportLab canvas that draws shaped text, embeds every font, and repeats byte for byte.

The fonts are made for one document, and in them each glyph is a whole cluster.

Malayalam draws some signs before the consonant that they follow, so no map from single glyphs to
characters can give the text back in order. A map from whole clusters can, in every PDF reader.
"""

import hashlib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from statistics import mode
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from reportlab import rl_config
from reportlab.lib.colors import Color
from reportlab.pdfbase.pdfdoc import (
    PDFArray,
    PDFDictionary,
    PDFName,
    PDFStream,
    PDFString,
    PDFZCompress,
)
from reportlab.pdfgen.canvas import Canvas

from casefiles.reports.pdf.shaping import Cluster, visual_order
from recognition.support.fonts import Font

EM = 1000
_ASCENT, _DESCENT = 900, -250
_FIXED_TIME = 3_000_000_000

# ASCII85 makes pictures a quarter larger, and ReportLab has no switch for a single document.
rl_config.useA85 = 0

Piece = tuple[Cluster, Color]


class ClusterFont:
    """Clusters numbered from 1. It is named after `source`, which most of them come from."""

    def __init__(self, source: Font, resource: str) -> None:
        self.source = source
        self.resource = resource
        self._codes: dict[tuple[object, ...], int] = {}
        self._clusters: list[Cluster] = []

    def encode(self, cluster: Cluster) -> int:
        """The cluster's code. Kerning is in its width, since a gap may be read as a space."""
        key = (cluster.text, cluster.font, cluster.glyphs, _width(cluster))
        if key not in self._codes:
            self._clusters.append(cluster)
            self._codes[key] = len(self._clusters)
        return self._codes[key]

    def add_to(self, document: Any) -> None:
        """Write the font into a ReportLab document, once all its text is drawn."""
        family = re.sub(r"[^A-Za-z0-9]|Regular", "", self.source.name)[:40] or "Font"
        family += "-Bold" if self.source.weight > 500 else ""
        program, box = self._true_type(family)
        tag = "".join(chr(65 + byte % 26) for byte in hashlib.sha256(program).digest()[:6])
        name = PDFName(f"{tag}+{family}")

        def stream(content: bytes, **entries: int) -> Any:
            return document.Reference(PDFStream(PDFDictionary(entries), content, [PDFZCompress]))

        def entry(**entries: Any) -> Any:
            return document.Reference(PDFDictionary(entries))

        descriptor = entry(
            Type="/FontDescriptor",
            FontName=name,
            Flags=4,
            FontBBox=PDFArray(box),
            ItalicAngle=0,
            Ascent=_ASCENT,
            Descent=_DESCENT,
            CapHeight=714,
            StemV=80,
            FontFile2=stream(program, Length1=len(program)),
        )
        identity = {"Registry": PDFString("Adobe"), "Ordering": PDFString("Identity")}
        glyphs = entry(
            Type="/Font",
            Subtype="/CIDFontType2",
            BaseFont=name,
            CIDSystemInfo=PDFDictionary({**identity, "Supplement": 0}),
            FontDescriptor=descriptor,
            CIDToGIDMap="/Identity",
            W=PDFArray([1, PDFArray([_width(cluster) for cluster in self._clusters])]),
        )
        document.idToObject["BasicFonts"].dict[self.resource] = entry(
            Type="/Font",
            Subtype="/Type0",
            BaseFont=name,
            Encoding="/Identity-H",
            DescendantFonts=PDFArray([glyphs]),
            ToUnicode=stream(self._to_unicode()),
        )

    def _true_type(self, family: str) -> tuple[bytes, list[int]]:
        glyphs, metrics = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": (0, 0)}
        for code, cluster in enumerate(self._clusters, 1):
            outline = glyphs[f"c{code}"] = _outline(cluster.font, cluster.glyphs)
            metrics[f"c{code}"] = (_width(cluster), outline.xMin)
        builder = FontBuilder(EM)
        builder.updateHead(created=_FIXED_TIME, modified=_FIXED_TIME)
        builder.font.recalcTimestamp = False
        builder.setupGlyphOrder(list(glyphs))
        builder.setupCharacterMap({})
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics(metrics)
        builder.setupHorizontalHeader(ascent=_ASCENT, descent=_DESCENT)
        builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
        builder.setupPost(keepGlyphNames=False)
        program = io.BytesIO()
        builder.save(program)
        head = builder.font["head"]
        return program.getvalue(), [head.xMin, head.yMin, head.xMax, head.yMax]

    def _to_unicode(self) -> bytes:
        pairs = [
            f"<{code:04X}> <{cluster.text.encode('utf-16-be').hex().upper()}>"
            for code, cluster in enumerate(self._clusters, 1)
        ]
        lines = [
            "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
            "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
            "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
            "1 begincodespacerange <0000> <FFFF> endcodespacerange",
        ]
        for start in range(0, len(pairs), 100):  # a CMap's blocks hold at most 100 entries
            block = pairs[start : start + 100]
            lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
        lines.append("endcmap CMapName currentdict /CMap defineresource pop end end")
        return "\n".join(lines).encode("ascii")


@lru_cache(maxsize=4096)
def _outline(font: Font, glyphs: tuple[tuple[int, float, float], ...]) -> Any:
    pen = TTGlyphPen(None)
    for glyph, x, y in glyphs:
        font.draw(glyph, Cu2QuPen(pen, 0.5), x, y, EM)
    outline = pen.glyph()
    outline.recalcBounds(None)
    return outline


def _width(cluster: Cluster) -> int:
    return max(0, round(cluster.advance * EM))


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
