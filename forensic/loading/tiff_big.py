"""Big-endian BigTIFF, which Pillow takes for a plain TIFF, rewritten in memory as one."""

import struct

from forensic.loading.limits import DAMAGED, MAX_BYTES, Refusal

_SIZES = dict(enumerate([1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4], 1))
_LONG, _EIGHT_BYTE_INTEGERS = 4, (16, 17, 18)
# These point to further directories, which hold nothing that is needed.
_EXIF_GPS_AND_INTEROPERABILITY = (34665, 34853, 40965)
_PAST_THE_END = 2**32 - 1
_MAX_ADDED_BYTES = MAX_BYTES // 16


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
