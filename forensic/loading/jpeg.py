"""Whether JPEG data fills its picture. libjpeg paints the rest grey and says nothing."""

import io
import re
import struct

from PIL import Image

from forensic.loading.quiet import quiet_pillow

_SEQUENTIAL_FRAMES = (0xC0, 0xC1)
_START_OF_SCAN = 0xDA
_END_OF_IMAGE, _NUMBER_OF_LINES = b"\xff\xd9", b"\xff\xdc"
# Any marker but a restart.
_MARKER = re.compile(rb"\xff[^\0\xd0-\xd7\xff]")
# The decoder reads this far beyond the bits that it needs.
_READ_AHEAD = bytes(16)


def is_whole(data: bytes, shown_rows: int | None = None) -> bool:
    """For data that holds one picture and nothing after it."""
    ended = data.rfind(_END_OF_IMAGE) > data.rfind(b"\xff\xda") >= 0
    return ended and not ends_early(data, shown_rows)


def ends_early(data: bytes, shown_rows: int | None = None) -> bool:
    """Whether a marker ends the scan before the last row. Only a single scan can be judged.

    Without that marker the decoder asks for more data, where with it it would make some up.
    Some scanners state too great a height, which a PDF puts right with its own `shown_rows`.
    """
    start = _only_scan(data)
    marker = _MARKER.search(data, start) if start else None
    if not marker or marker[0] == _NUMBER_OF_LINES:
        return False
    unended = data[: marker.start()].rstrip(b"\xff") + _READ_AHEAD
    try:
        with quiet_pillow(), Image.open(io.BytesIO(unended), formats=["JPEG"]) as image:
            if shown_rows and image.height > shown_rows:
                return False
            image.draft(image.mode, (1, 1))
            image.load()
    except OSError as error:
        return "truncated" in str(error)
    return False


def _only_scan(data: bytes) -> int | None:
    """Where the coded data starts, if one sequential scan holds every channel."""
    at, channels = 2, None
    while at + 10 <= len(data) and data[at] == 0xFF:
        marker, size = struct.unpack_from(">BH", data, at + 1)
        if marker == _START_OF_SCAN:
            return at + 2 + size if data[at + 4] == channels else None
        channels = data[at + 9] if marker in _SEQUENTIAL_FRAMES else channels
        at += 1 if marker == 0xFF else 2 + size
    return None
