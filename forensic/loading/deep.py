"""Colour of more than 8 bits, which Pillow cuts to its top byte or cannot open."""

import cv2
import numpy as np
from PIL import Image

from forensic.loading.grey import Converted, reduce_depth, to_grey
from forensic.loading.limits import Refusal


def lost_low_bits(image: Image.Image) -> bool:
    """Whether 16-bit colour came out nearly black, as it does when it holds 14 bits or fewer."""
    if image.mode not in ("RGB", "RGBA"):
        return False
    return all(image.getchannel(index).getextrema()[1] < 64 for index in range(3))  # type: ignore[operator]


def decode_deep(data: bytes) -> Converted:
    """The file's first image at its full depth, through OpenCV."""
    logging = cv2.utils.logging
    level = logging.setLogLevel(logging.LOG_LEVEL_SILENT)
    try:
        levels = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)
    finally:
        logging.setLogLevel(level)
    if levels is None:
        raise Refusal(
            "its pixels are damaged, or of a kind that cannot be read. "
            "Save it as an 8-bit or 16-bit TIFF or PNG."
        )
    colour, steps = reduce_depth(levels if levels.ndim == 2 else levels[..., 2::-1])
    image = Image.fromarray(colour)
    if levels.ndim == 3 and levels.shape[2] == 4:
        image.putalpha(Image.fromarray(reduce_depth(levels[..., 3])[0]))
    del levels, colour
    grey, more = to_grey(image)
    return grey, steps + more
