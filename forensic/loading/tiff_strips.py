"""Checks of a TIFF page's deflated and JPEG strips or tiles.

libtiff stops once it has enough pixels, so it sees neither a wrong checksum nor a missing end.
"""

import zlib
from typing import Any

from PIL import TiffImagePlugin as tiff

from forensic.loading.jpeg import is_whole
from forensic.loading.limits import DAMAGED, MAX_BYTES, Refusal

_JPEG, _DEFLATE = 7, (8, 32946)
_SEPARATE_PLANES = 2
_CHUNK = 2**14


def check_strips(data: bytes, tags: Any) -> None:
    coding = tags.get(tiff.COMPRESSION)
    if coding not in (_JPEG, *_DEFLATE) or tags.get(tiff.FILLORDER) == 2:
        return
    starts = tags.get(tiff.STRIPOFFSETS) or tags.get(tiff.TILEOFFSETS) or ()
    lengths = tags.get(tiff.STRIPBYTECOUNTS) or tags.get(tiff.TILEBYTECOUNTS) or ()
    # JPEG strips may share their tables, which are a file of their own without a picture.
    tables = bytes(tags.get(tiff.JPEGTABLES, b""))[2:-2]
    for start, length in dict.fromkeys(zip(starts, lengths, strict=False)):
        if not (strip := data[start : start + length]):
            continue
        if coding == _JPEG:
            sound = is_whole(strip[:2] + tables + strip[2:], tags[tiff.IMAGELENGTH])
        else:
            sound = _inflates(strip, _sizes(tags))
        if not sound:
            raise Refusal(DAMAGED)


def _sizes(tags: Any) -> tuple[int, int]:
    """The bytes of pixels in a full strip, and in the last."""
    height, bits = tags[tiff.IMAGELENGTH], max(tags.get(tiff.BITSPERSAMPLE, (1,)))
    if tags.get(tiff.PLANAR_CONFIGURATION) != _SEPARATE_PLANES:
        bits *= tags.get(tiff.SAMPLESPERPIXEL, 1)
    row = -(-tags.get(tiff.TILEWIDTH, tags[tiff.IMAGEWIDTH]) * bits // 8)
    rows = tags.get(tiff.TILELENGTH) or min(tags.get(tiff.ROWSPERSTRIP) or height, height)
    return row * rows, row * (height % rows or rows)


def _inflates(strip: bytes, sizes: tuple[int, int]) -> bool:
    """Whether it ends on its checksum or, as some writers leave it, on its last pixel."""
    inflater, size = zlib.decompressobj(), 0
    for at in range(0, len(strip), _CHUNK):
        size += len(inflater.decompress(strip[at : at + _CHUNK]))
        if inflater.eof or size > min(4 * sizes[0] + 2**20, MAX_BYTES):
            return inflater.eof
    return size in sizes
