"""Ink files: JSON Lines, UNIPEN, InkML, tablets' and column text in; those, SVG and PNG out."""

from recognition.ink.formats.reading import (
    INK_SUFFIXES,
    MAX_INK_BYTES,
    READ_FORMATS,
    is_ink,
    notes_on,
    parse_ink,
    read_ink,
)
from recognition.ink.formats.writing import WRITE_FORMATS, encode_ink, format_of, write_ink

__all__ = [
    "INK_SUFFIXES",
    "MAX_INK_BYTES",
    "READ_FORMATS",
    "WRITE_FORMATS",
    "encode_ink",
    "format_of",
    "is_ink",
    "notes_on",
    "parse_ink",
    "read_ink",
    "write_ink",
]
