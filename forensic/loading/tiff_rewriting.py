"""TIFFs that Pillow misreads, rewritten in memory: big-endian BigTIFF and old-style JPEG.

Writers kept a whole JPEG file inside the TIFF, or only its header, or only its tables.
"""

import re
import struct
from collections.abc import Mapping
from typing import Any

from PIL import TiffImagePlugin as tiff

from forensic.loading.refusals import DAMAGED, MAX_BYTES, Refusal, unsupported

_SIZES = dict(enumerate([1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4], 1))
_LONG, _EIGHT_BYTE_INTEGERS = 4, (16, 17, 18)
# These point to further directories, which hold nothing that is needed.
_EXIF_GPS_AND_INTEROPERABILITY = (34665, 34853, 40965)
_PAST_THE_END = 2**32 - 1
_MAX_ADDED_BYTES = MAX_BYTES // 16

_PROCESS, _STREAM, _STREAM_LENGTH, _RESTART_INTERVAL = 512, 513, 514, 515
_QUANTISATION, _DC_CODES, _AC_CODES = 519, 520, 521
_START, _END = b"\xff\xd8", b"\xff\xd9"
_FRAMES, _HUFFMAN, _SCAN, _TABLES, _RESTARTS = (0xC0, 0xC1), 0xC4, 0xDA, 0xDB, 0xDD
_LAST_MARKER = re.compile(rb"\xff[\xd0-\xd7\xd9]\0*\Z")
_Segment = tuple[int, bytes]


def as_classic(data: bytes, max_directories: int) -> bytes:
    """The same pixels at the same offsets, with a chain of 32-bit directories added at the end."""
    (offset,) = struct.unpack_from(">Q", data, 8)
    added = bytearray(4 + len(data) % 2)
    seen: set[int] = set()
    link = 0  # Where in `added` the last directory names the next; at first, the header's place.
    while offset and offset not in seen and len(seen) <= max_directories:
        seen.add(offset)
        try:
            entries, offset = _entries(data, offset, added)
        except (struct.error, OverflowError):
            struct.pack_into(">I", added, link, _PAST_THE_END)
            break
        struct.pack_into(">I", added, link, len(data) + len(added))
        added += struct.pack(">H", len(entries)) + b"".join(entries) + bytes(4)
        link = len(added) - 4
    return b"".join([b"MM\0*", added[:4], memoryview(data)[8:], added])


def _entries(data: bytes, offset: int, added: bytearray) -> tuple[list[bytes], int]:
    """A directory's entries in 12 bytes each, and the next one's offset. Long values are added."""
    (count,) = struct.unpack_from(">Q", data, offset)
    (following,) = struct.unpack_from(">Q", data, offset + 8 + 20 * count)
    entries = []
    for at in range(offset + 8, offset + 8 + 20 * count, 20):
        tag, kind, values, where = struct.unpack_from(">HHQQ", data, at)
        size = values * (8 if kind in _EIGHT_BYTE_INTEGERS else _SIZES.get(kind, 0))
        if not size or tag in _EXIF_GPS_AND_INTEROPERABILITY:
            continue
        if len(added) + 20 * count > _MAX_ADDED_BYTES:
            raise Refusal(DAMAGED)
        where = where if size > 8 else at + 12
        if kind in _EIGHT_BYTE_INTEGERS:
            numbers = struct.unpack_from(f">{values}Q", data, where)
            kind, value = _LONG, struct.pack(f">{values}I", *numbers)
            if values > 1:
                where = len(data) + len(added)
                added += value
                value = b""
        else:
            value = data[where : where + size] if size <= 4 else b""
        field = value.ljust(4, b"\0") if value else struct.pack(">I", where)
        entries.append(struct.pack(">HHI", tag, kind, values) + field)
    return entries, following


def as_jpeg(data: bytes, tags: Mapping[int, Any]) -> bytes:
    starts, lengths = tags.get(tiff.STRIPOFFSETS, ()), tags.get(tiff.STRIPBYTECOUNTS, ())
    strips = [data[start : start + size] for start, size in zip(starts, lengths, strict=False)]
    stream = data[(start := _one(tags, _STREAM, 0)) :]
    stream = stream[: _one(tags, _STREAM_LENGTH, 0) or None] if start else b""
    for whole in (stream, *strips[:1] * (len(strips) == 1)):
        if whole.startswith(_START) and whole.rfind(_END) > whole.find(b"\xff\xda") > 0:
            return whole
    planes = tags.get(tiff.PLANAR_CONFIGURATION, 1) != 1 and tags.get(tiff.SAMPLESPERPIXEL, 1) > 1
    if not strips or planes or _one(tags, _PROCESS, 1) != 1:
        raise unsupported("old-style JPEG that is lossless, tiled or in separate planes")
    segments, _ = _header(stream)
    own, strips[0] = _header(strips[0])
    segments = own or segments
    if not any(marker in _FRAMES for marker, _ in segments):
        segments = _from_tags(data, tags)
    frame = next(content for marker, content in segments if marker in _FRAMES)
    scans = [content for marker, content in segments if marker == _SCAN] or [_scan(frame)]
    segments = [segment for segment in segments if segment[0] != _SCAN]
    # Each strip starts its coding afresh, as a JPEG's restart interval does.
    interval = _blocks_in_strip(frame, tags) if strips[1:] else _one(tags, _RESTART_INTERVAL, 0)
    if interval:
        segments.append((_RESTARTS, struct.pack(">H", interval)))
    header = b"".join(
        struct.pack(">BBH", 0xFF, marker, len(content) + 2) + content
        for marker, content in [*segments, (_SCAN, scans[0])]
    )
    coded = [
        _LAST_MARKER.sub(b"", strip) + bytes([0xFF, 0xD0 + at % 8])
        for at, strip in enumerate(strips)
    ]
    return _START + header + b"".join(coded)[:-2] + _END


def _one(tags: Mapping[int, Any], tag: int, otherwise: int) -> int:
    value = tags.get(tag, otherwise)
    return value[0] if isinstance(value, tuple) else value


def _header(stream: bytes) -> tuple[list[_Segment], bytes]:
    """The segments up to the start of the scan, if the stream has any, and what follows them."""
    if not stream.startswith((_START, b"\xff\xda")):
        return [], stream
    segments, at = [], 2 * stream.startswith(_START)
    while len(stream) >= at + 4 and stream[at] == 0xFF and stream[at : at + 2] != _END:
        marker, size = struct.unpack_from(">BH", stream, at + 1)
        segments.append((marker, stream[at + 4 : at + 2 + size]))
        at += 2 + size
        if marker == _SCAN:
            break
    return segments if stream.startswith(_START) else [], stream[at:]


def _from_tags(data: bytes, tags: Mapping[int, Any]) -> list[_Segment]:
    count = tags.get(tiff.SAMPLESPERPIXEL, 1)
    across, down = tags.get(tiff.YCBCRSUBSAMPLING, (2, 2)) if count == 3 else (1, 1)
    frame = struct.pack(">BHHB", 8, tags[tiff.IMAGELENGTH], tags[tiff.IMAGEWIDTH], count)
    segments = []
    for index in range(count):
        frame += bytes([index + 1, 0x11 if index else across << 4 | down, index])
        tables, dc, ac = (tags[t][: index + 1][-1] for t in (_QUANTISATION, _DC_CODES, _AC_CODES))
        segments.append((_TABLES, bytes([index]) + data[tables : tables + 64]))
        for kind, at in enumerate((dc, ac)):
            codes = data[at : at + 16 + sum(data[at : at + 16])]
            segments.append((_HUFFMAN, bytes([kind << 4 | index]) + codes))
    # The extended process, since the baseline allows only two pairs of Huffman tables.
    scan = bytes(
        [count, *(b for index in range(count) for b in (index + 1, index * 0x11)), 0, 63, 0]
    )
    return [*segments, (_FRAMES[1], frame), (_SCAN, scan)]


def _scan(frame: bytes) -> bytes:
    """The usual scan header: brightness has the first Huffman tables, and colour the second."""
    names = frame[6::3]
    parts = (byte for index, name in enumerate(names) for byte in (name, 0x11 * bool(index)))
    return bytes([len(names), *parts, 0, 63, 0])


def _blocks_in_strip(frame: bytes, tags: Mapping[int, Any]) -> int:
    across, down = divmod(frame[7], 16) if frame[5] > 1 else (1, 1)
    return -(-tags[tiff.IMAGEWIDTH] // (8 * across)) * (tags[tiff.ROWSPERSTRIP] // (8 * down))
