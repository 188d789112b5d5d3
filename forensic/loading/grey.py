"""Any kind of pixel, however deep, becomes 8-bit grey with its ink, and keeps its colour beside."""

import io
import logging
from typing import Any, NamedTuple

import cv2
import numpy as np
from PIL import Image

from forensic.loading.formats import upright
from forensic.loading.refusals import MAX_BYTES, Refusal
from forensic.page import Step
from recognition.arrays import Array

_BAND_PIXELS = 2**22
_DEPTHS = (8, 10, 12, 14, 16, 24, 32)
_CHANNELS = ("red", "green", "blue")
# Grey levels between ink and paper below which a single colour channel may do better.
_FAINT = 48

_UNSUPPORTED = "this kind of pixel is not supported. Save it as an 8-bit or 16-bit TIFF or PNG."


class Converted(NamedTuple):
    """`colour` is `Page.colour`; `steps` has one for each conversion."""

    grey: Array
    steps: list[Step]
    colour: Array | None = None


def to_grey(image: Image.Image) -> Converted:
    """The decoded image as grey, with a step for each conversion."""
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        levels = pixels(image)
        grey, steps = reduce_depth(levels)
        if "transparency" not in image.info:
            return Converted(grey, steps)
        alpha = (levels != image.info["transparency"]).astype(np.uint8) * 255
        return _without_alpha(Converted(grey, steps), alpha)
    if image.has_transparency_data:
        image = image.convert("LA") if image.mode == "La" else image
        if image.mode not in ("LA", "RGBA"):
            image = image.convert("RGBA")
        return _without_alpha(_opaque_grey(image), pixels(image.getchannel("A")))
    return _opaque_grey(image)


def pixels(image: Image.Image) -> Array:
    """A writable array. Copied in bands, since Pillow's own export needs twice the memory."""
    rows = max(1, _BAND_PIXELS // image.width)
    if image.height <= 2 * rows:
        return np.array(image)
    first = np.asarray(image.crop((0, 0, image.width, 1)))
    whole = np.empty((image.height, *first.shape[1:]), first.dtype)
    for top in range(0, image.height, rows):
        bottom = min(top + rows, image.height)
        whole[top:bottom] = np.asarray(image.crop((0, top, image.width, bottom)))
    return whole


def reduce_depth(levels: Array) -> tuple[Array, list[Step]]:
    """Scale by the depth that the data uses: scanners store 10 to 14 bits in 16-bit files."""
    floating = levels.dtype.kind == "f"
    known = np.isfinite(levels) if floating else True
    low, high = float(levels.min(initial=0, where=known)), float(levels.max(initial=0, where=known))
    # Filtering leaves floating-point values a little outside their range.
    slack = 1.25 if floating else 1.0
    if low < (1 - slack) * high:
        black, white = low, high
    else:
        whites = (1, *(2**bits - 1 for bits in _DEPTHS))
        black, white = 0, next((top for top in whites if high <= top * slack), high)
    grey = np.empty(levels.shape, np.uint8)
    rows = max(1, _BAND_PIXELS // levels[0].size)
    for top in range(0, len(levels), rows):
        band = levels[top : top + rows].astype(np.float64)
        band = np.nan_to_num(band, copy=False, nan=white).clip(black, white)
        grey[top : top + rows] = (band - black) * (255 / (white - black)) + 0.5
    return grey, [Step("reduce to 8 bits", {"black": black, "white": white})]


def from_colour(luma: Array, image: Image.Image) -> Converted:
    """Brightness, unless ink and paper differ mainly in hue."""
    colour = _rgb(image)
    contrast = abs(_contrast(luma))
    if colour is not None and contrast < _FAINT:
        contrasts = [_contrast(colour[..., index]) for index in range(3)]
        best = int(np.argmax(np.abs(contrasts)))
        if abs(contrasts[best]) > max(2 * contrast, _FAINT / 2):
            channel, light_ink = colour[..., best].copy(), contrasts[best] < 0
            settings = {"by": f"{_CHANNELS[best]} channel", "inverted": light_ink}
            grey = 255 - channel if light_ink else channel
            return Converted(grey, [Step("convert to grey", settings)], colour)
    return Converted(luma, [Step("convert to grey", {"by": "brightness"})], colour)


def _rgb(image: Image.Image) -> Array | None:
    """None if every pixel is grey. Converted in bands, so that no second whole copy is made."""
    rows = max(1, _BAND_PIXELS // image.width)
    whole, coloured = np.empty((image.height, image.width, 3), np.uint8), False
    for top in range(0, image.height, rows):
        band = image.crop((0, top, image.width, min(top + rows, image.height)))
        rgb = whole[top : top + rows]
        rgb[:] = np.asarray(band if band.mode == "RGB" else band.convert("RGB"))
        coloured = coloured or bool((rgb[..., 1:] != rgb[..., :1]).any())
    return whole if coloured else None


def _opaque_grey(image: Image.Image) -> Converted:
    if image.mode == "L":
        return Converted(pixels(image), [])
    if image.mode in ("1", "LA"):
        return Converted(pixels(image.convert("L")), [])
    if image.mode == "LAB":
        step = Step("convert to grey", {"by": "lightness"})
        return Converted(pixels(image.getchannel("L")), [step], _rgb(image))
    return from_colour(pixels(image.convert("L")), image)


def _contrast(grey: Array) -> float:
    """How far the strongest marks lie below their surroundings; negative if they lie above."""
    stride = max(1, round((grey.size / 250_000) ** 0.5))
    sample = np.ascontiguousarray(grey[::stride, ::stride])
    around = cv2.blur(sample, (15, 15))
    reach = []
    for difference in (cv2.subtract(around, sample), cv2.subtract(sample, around)):
        counts = cv2.calcHist([difference], [0], None, [256], [0, 256]).ravel()
        reach.append(float(np.searchsorted(counts.cumsum(), 0.999 * sample.size)))
    return reach[0] if reach[0] >= reach[1] else -reach[1]


def _without_alpha(opaque: Converted, alpha: Array) -> Converted:
    grey, steps, colour = opaque
    least, most = int(alpha.min()), int(alpha.max())
    if least == most:
        ignored = [] if most == 255 else [Step("ignore uniform transparency")]
        return Converted(grey, steps + ignored, colour)
    solid = alpha >= most - (most - least) // 10
    darkest, lightest = grey.min(initial=255, where=solid), grey.max(initial=0, where=solid)
    cover = (float(alpha.mean()) - least) / (most - least)
    # Pale marks would vanish on white paper, so the shape is taken from the transparency.
    if darkest > 150 and (lightest - darkest < 8 or cover < 0.15):
        ink = "opaque" if cover < 0.5 else "transparent"
        step = Step("take the ink from transparency", {"ink": ink})
        return Converted(255 - alpha if ink == "opaque" else alpha, [*steps, step])
    if colour is not None:
        for index in range(3):
            colour[..., index] = _on_white(colour[..., index], alpha)
    return Converted(_on_white(grey, alpha), [*steps, Step("lay on white paper")], colour)


def _on_white(levels: Array, alpha: Array) -> Array:
    return 255 - cv2.multiply(255 - levels, alpha, scale=1 / 255)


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
