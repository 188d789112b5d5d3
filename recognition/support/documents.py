"""The words of a text, RTF or Word file: all of them as shown, or a refusal."""

import re
from typing import TYPE_CHECKING

from recognition.support.archives import (
    COMPOUND_MARK,
    ZIP_MARKS,
    Archive,
    ArchiveFault,
    shown_elements,
)
from recognition.support.errors import InputError
from recognition.support.files import decode_text

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_MAX_UNPACKED = 64 * 2**20
_REMEDY = "Save it as plain text in UTF-8, and check that."
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]|\A\s*(%PDF-\d|<(\?xml|!doctype|html))", re.I)
# Fonts from before Unicode draw Malayalam in the places of Latin letters.
_LEGACY_FONT = r"\bF?MLW?[-_]"
# In these, the m of "10 mm" is shown as a µ.
_SYMBOL_FONT, _SYMBOLS = r"Symbol$|W(ing|eb)dings", "text in a font of symbols"
_SYMBOL_MARK = "\uffff"
# What plain text would lose or misstate: its pattern in RTF, and its tags in a Word document.
_LOST = {
    "tracked changes": (r"\\(deleted|revised)\b", {"ins", "del", "moveFrom", "moveTo"}),
    "hidden or struck-out text": (r"\\(v|strike|striked)1?\b", {"vanish", "strike", "dstrike"}),
    "footnotes": (r"\\footnote\b", {"footnoteReference", "endnoteReference"}),
    "raised or lowered text": (r"\\(super|sub|up[1-9]\d*|dn[1-9]\d*)\b", {"vertAlign"}),
    "automatic numbering": (r"\\(pntext|listtext)\b", {"numPr"}),
    "a table": (r"\\trowd\b", {"tbl"}),
    "pictures, symbols or equations": (
        r"\\(pict|object|shp|mmath)\b|\\fldinst[^}]*SYMBOL",
        {"drawing", "pict", "object", "sym", "oMath", "altChunk"},
    ),
}
_OFF = ("0", "false", "off", "baseline")
_WORD_MARKS = {"p": "\n", "br": "\n", "cr": "\n", "ptab": "\t", "noBreakHyphen": "-"}


def document_text(data: bytes, name: str) -> str:
    """The text with plain line ends, told by content. Headers and footers are left out."""
    try:
        if data.startswith(ZIP_MARKS):
            return _word_text(Archive(data, _MAX_UNPACKED))
        if data.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{\\rtf"):
            return _rtf_text(decode_text(data, name, "cp1252"))
        if data.startswith((COMPOUND_MARK, b"%PDF-")) or _NOT_TEXT.search(
            text := decode_text(data, name).rstrip("\x1a\x00")
        ):
            raise _unsupported()
    except ArchiveFault as fault:
        raise InputError(f"{name}: {fault}") from fault
    return text


def _unsupported() -> ArchiveFault:
    return ArchiveFault(f"not a text, RTF or DOCX file. {_REMEDY}")


def _would_lose(what: str) -> ArchiveFault:
    return ArchiveFault(f"it has {what}, which would be lost or misread. {_REMEDY}")


def _rtf_text(source: str) -> str:
    from striprtf.striprtf import rtf_to_text

    commands = re.sub(r"\\[\\{}]", "", source)
    if commands.count("{") != commands.count("}"):
        raise ArchiveFault("it is damaged or truncated. Copy or save it again.")
    for what, (pattern, _) in _LOST.items():
        if re.search(pattern, commands):
            raise _would_lose(what)
    if re.search(_LEGACY_FONT + r"[^;{}\\]*;", commands):
        raise _would_lose("a Malayalam font that is not Unicode")
    symbols = re.findall(r"\\f(\d+)[^;{}]*\\fcharset2\b", commands)
    # Word lists such fonts whether or not it uses them, so each use is marked and looked for.
    source = re.sub(r"\\\\|\\f(\d+) ?", lambda m: m[0] + _SYMBOL_MARK * (m[1] in symbols), source)
    try:
        # RTF gives a character beyond the first plane, such as Grantha's, as two halves.
        text = rtf_to_text(source).encode("utf-16", "surrogatepass").decode("utf-16")
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise _would_lose("characters in an unknown encoding") from error
    if _SYMBOL_MARK in text:
        raise _would_lose(_SYMBOLS)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "")


def _word_text(archive: Archive) -> str:
    part = archive.main_part()
    if part is None or (body := archive.xml(part)).tag != "document":
        raise _unsupported()
    for element in (
        inner for e in [body, *_styles_used(archive, part, body)] for inner in e.iter()
    ):
        for what, (_, tags) in _LOST.items():
            if element.tag in tags and element.get("val") not in _OFF:
                raise _would_lose(what)
        if element.tag == "rFonts" and re.match(_LEGACY_FONT, element.get("ascii", "")):
            raise _would_lose("a Malayalam font that is not Unicode")
        if element.tag == "rFonts" and re.match(_SYMBOL_FONT, element.get("ascii", "")):
            raise _would_lose(_SYMBOLS)
    return "".join(map(_word_piece, shown_elements(body))).removeprefix("\n")


def _word_piece(element: "Element") -> str:
    if element.tag == "t":
        return element.text or ""
    if element.tag == "tab":
        return "" if "pos" in element.attrib else "\t"  # With a position it is a tab stop.
    return _WORD_MARKS.get(element.tag, "")


def _styles_used(archive: Archive, part: str, body: "Element") -> list["Element"]:
    """The styles that the body names and those they rest on, since one may number or hide text."""
    parts = [each.target for each in archive.relationships(part).values() if each.kind == "styles"]
    styles = {s.get("styleId"): s for name in parts for s in archive.xml(name).iter("style")}
    wanted = {e.get("val") for e in body.iter() if e.tag in ("pStyle", "rStyle")}
    used = []
    while wanted:
        if (style := styles.pop(wanted.pop(), None)) is not None:
            used.append(style)
            wanted |= {parent.get("val") for parent in style.iter("basedOn")}
    return used
