"""Fonts made for one document, in which each glyph is a whole cluster.

Malayalam draws some signs before the consonant that they follow, so no map from single glyphs to
characters can give the text back in order. A map from whole clusters can, in every PDF reader.
"""

import hashlib
import io
import re
from functools import lru_cache
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from reportlab.pdfbase.pdfdoc import (
    PDFArray,
    PDFDictionary,
    PDFName,
    PDFStream,
    PDFString,
    PDFZCompress,
)

from casefiles.reports.pdf.shaping import Cluster
from recognition.support.fonts import Font

EM = 1000
_ASCENT, _DESCENT = 900, -250
_FIXED_TIME = 3_000_000_000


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
