"""Samples of more than 8 bits that Pillow cuts to their top byte, or cannot open."""

import io
import logging
from typing import Any

import cv2
import numpy as np
from PIL import Image

from forensic.loading.document import upright
from forensic.loading.grey import Converted, pixels, reduce_depth, to_grey
from forensic.loading.limits import MAX_BYTES, Refusal
from recognition.arrays import Array

_UNSUPPORTED = "this kind of pixel is not supported. Save it as an 8-bit or 16-bit TIFF or PNG."

logging.getLogger("tifffile").addHandler(logging.NullHandler())


def lost_low_bits(image: Image.Image) -> bool:
    """Whether 16-bit colour came out nearly black, as it does when it holds 14 bits or fewer."""
    if image.mode not in ("RGB", "RGBA"):
        return False
    return all(pixels(image.getchannel(index)).max() < 64 for index in range(3))


def decode_deep(data: bytes) -> Array:
    """The file's first image at its full depth, through OpenCV: grey, RGB or RGBA."""
    log = cv2.utils.logging
    level = log.setLogLevel(log.LOG_LEVEL_SILENT)
    try:
        levels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
    finally:
        log.setLogLevel(level)
    if levels is None:
        raise Refusal(_UNSUPPORTED)
    if levels.ndim == 3:
        for row in levels:
            row[:, :3] = row[:, 2::-1]
    return levels


def decode_deep_tiff(data: bytes, orientation: Any) -> Array:
    """OpenCV misreads separate planes and grey with alpha; tifffile lacks LZW and JPEG."""
    import tifffile

    with tifffile.TiffFile(io.BytesIO(data)) as file:
        page = file.pages.first
        if page.nbytes > MAX_BYTES or page.axes not in ("YX", "YXS", "SYX"):
            raise Refusal(_UNSUPPORTED)
        grey_or_rgb = page.photometric <= 2 and page.samplesperpixel <= 4
        if grey_or_rgb and page.compression in tifffile.TIFF.DECOMPRESSORS:
            levels = page.asarray(maxworkers=1)
            return upright(np.moveaxis(levels, 0, 2) if page.axes == "SYX" else levels, orientation)
        if page.axes == "SYX" or page.samplesperpixel not in (1, 3, 4):
            raise Refusal(_UNSUPPORTED)
    return decode_deep(data)


def deep_to_grey(levels: Array) -> Converted:
    """From one to four channels; a second or a fourth is alpha."""
    channels = levels.reshape(*levels.shape[:2], 1) if levels.ndim == 2 else levels
    count = channels.shape[2]
    reduced, steps = reduce_depth(channels[..., :3] if count > 2 else channels[..., 0])
    image = Image.fromarray(reduced)
    if count in (2, 4):
        image.putalpha(Image.fromarray(reduce_depth(channels[..., -1])[0]))
    del levels, channels, reduced
    grey, more, colour = to_grey(image)
    return Converted(grey, steps + more, colour)
