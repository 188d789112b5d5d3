"""A TIFF page's coding: whether it can be read, and whether its strips or tiles are whole.

libtiff stops once it has enough pixels, so it sees neither a wrong checksum nor a missing end.
"""

import zlib
from typing import Any

from PIL import TiffImagePlugin as tiff

from forensic.loading.fax import FaxCoding, bad_rows, fault_steps
from forensic.loading.jpeg import is_whole
from forensic.loading.limits import DAMAGED, MAX_BYTES, Refusal, unsupported
from forensic.page import Step

_RUN_LENGTHS, _GROUP_3, _GROUP_4, _RUN_LENGTHS_IN_WORDS = 2, 3, 4, 32771
_FAX_OPTIONS = {_GROUP_3: 292, _GROUP_4: 293}
_TWO_DIMENSIONAL, _UNCOMPRESSED_MODE = 1, 2
_OTHER_CODINGS = {
    **dict.fromkeys([9, 10, 34661], "JBIG"),
    **dict.fromkeys([33003, 33005, 34712], "JPEG 2000"),
    **dict.fromkeys([50002, 52546], "JPEG XL"),
    34715: "JBIG2",
    34887: "LERC",
    50001: "WebP",
}
_RAW_SENSOR_DATA = (32803, 34892)
_JPEG = (6, 7)

_JPEG_CODING, _DEFLATE = 7, (8, 32946)
_SEPARATE_PLANES = 2
_CHUNK = 2**14


def check_supported(tags: Any) -> None:
    coding = tags.get(tiff.COMPRESSION, 1)
    if coding in _OTHER_CODINGS or coding not in tiff.COMPRESSION_INFO:
        raise unsupported(f"TIFF compressed by {_OTHER_CODINGS.get(coding, f'method {coding}')}")
    if tags.get(tiff.PHOTOMETRIC_INTERPRETATION) in _RAW_SENSOR_DATA:
        raise unsupported("a camera's raw format")
    if coding in _JPEG and max(tags.get(tiff.BITSPERSAMPLE, (8,))) > 8:
        raise unsupported("JPEG of more than 8 bits")


def is_fax(tags: Any) -> bool:
    return tags.get(tiff.COMPRESSION) in (_RUN_LENGTHS, _GROUP_3, _GROUP_4, _RUN_LENGTHS_IN_WORDS)


def fax_faults(data: bytes, tags: Any) -> list[Step]:
    """Refuses damaged fax data. The steps record any damage that is borne."""
    if not is_fax(tags):
        return []
    kind, height = tags[tiff.COMPRESSION], tags[tiff.IMAGELENGTH]
    options = tags.get(_FAX_OPTIONS.get(kind), 0)
    tiled = tiff.TILEOFFSETS in tags
    coding = FaxCoding(
        tags[tiff.TILEWIDTH if tiled else tiff.IMAGEWIDTH],
        2 if kind == _GROUP_4 else None if options & _TWO_DIMENSIONAL else 1,
        {_RUN_LENGTHS: 8, _RUN_LENGTHS_IN_WORDS: 16}.get(kind, 1),
        tags.get(tiff.FILLORDER) == 2,
    )
    starts = tags[tiff.TILEOFFSETS if tiled else tiff.STRIPOFFSETS]
    lengths = tags.get(tiff.TILEBYTECOUNTS if tiled else tiff.STRIPBYTECOUNTS) or [0]
    rows = tags[tiff.TILELENGTH] if tiled else tags.get(tiff.ROWSPERSTRIP) or height
    bad = 0 if tiled else max(0, height - rows * len(starts))
    try:
        for index, (start, length) in enumerate(zip(starts, lengths, strict=False)):
            wanted = rows if tiled else min(rows, height - index * rows)
            bad += bad_rows(data[start : start + length if length else None], coding, wanted)
        return fault_steps(bad, height)
    except Refusal as damage:
        if options & _UNCOMPRESSED_MODE:
            raise unsupported("fax data in the uncompressed mode") from damage
        raise


def check_strips(data: bytes, tags: Any) -> None:
    coding = tags.get(tiff.COMPRESSION)
    if coding not in (_JPEG_CODING, *_DEFLATE) or tags.get(tiff.FILLORDER) == 2:
        return
    starts = tags.get(tiff.STRIPOFFSETS) or tags.get(tiff.TILEOFFSETS) or ()
    lengths = tags.get(tiff.STRIPBYTECOUNTS) or tags.get(tiff.TILEBYTECOUNTS) or ()
    # JPEG strips may share their tables, which are a file of their own without a picture.
    tables = bytes(tags.get(tiff.JPEGTABLES, b""))[2:-2]
    for start, length in dict.fromkeys(zip(starts, lengths, strict=False)):
        if not (strip := data[start : start + length]):
            continue
        if coding == _JPEG_CODING:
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
