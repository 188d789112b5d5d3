"""What a TIFF page's tags say of its coding: whether it can be read, and how to check fax data."""

from typing import Any

from PIL import TiffImagePlugin as tiff

from forensic.loading.fax import FaxCoding, bad_rows, fault_steps
from forensic.loading.limits import Refusal, unsupported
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
