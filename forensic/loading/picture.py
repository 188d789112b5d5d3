"""Files of one picture: PNG, JPEG, BMP, WebP, JPEG 2000 and the like."""

import io
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from PIL import Image

from forensic.loading.codings import ends_early
from forensic.loading.formats import (
    ORIENTATION,
    TURNS,
    Dpi,
    plausible_dpi,
    tagged_dpi,
    turned_dpi,
    upright,
)
from forensic.loading.grey import (
    Converted,
    decode_deep,
    deep_to_grey,
    from_colour,
    lost_low_bits,
    pixels,
    to_grey,
)
from forensic.loading.quiet import quiet_pillow
from forensic.loading.refusals import (
    TRUNCATED,
    Refusal,
    check_pixels,
    unsupported,
    unsupported_variant,
)
from forensic.page import Page, Step
from recognition.arrays import Array

_PNG_DEPTH_OFFSET = 24


class Picture:
    """One page. The further frames of an animation or an MPO photo are previews, not pages."""

    count = 1

    def __init__(self, data: bytes, kind: str) -> None:
        self._data, self._kind = data, kind

    def decode(self, index: int) -> Page:
        try:
            return self._decode()
        except (OSError, SyntaxError, ValueError, KeyError) as error:
            variant = unsupported_variant(self._data, self._kind)
            if variant and "truncated" not in str(error):
                raise unsupported(variant) from error
            raise

    def close(self) -> None:
        """Nothing is held open."""

    def _decode(self) -> Page:
        with quiet_pillow():
            image = self._open()
            steps = [Step("decode", {"format": self._kind, "pixels": image.mode})]
            if self._kind == "JPEG":
                grey, more, colour = self._jpeg(image)
            elif self._kind == "PNG":
                grey, more, colour = self._png(image)
            else:
                grey, more, colour = to_grey(image)
            steps += more
            tags = _exif(image)
            dpi = _dpi(image, tags)
            if getattr(image, "is_animated", False):
                steps.append(Step("keep the first frame"))
        orientation = tags.get(ORIENTATION)
        if orientation in TURNS:
            grey = upright(grey, orientation).copy()
            colour = None if colour is None else upright(colour, orientation).copy()
            steps.append(Step("turn as tagged", {"orientation": int(orientation)}))
        return Page(grey, dpi=turned_dpi(dpi, orientation), steps=tuple(steps), colour=colour)

    def _open(self) -> Image.Image:
        image = Image.open(io.BytesIO(self._data), formats=[self._kind])
        check_pixels(*image.size)
        return image

    def _jpeg(self, image: Any) -> Converted:
        # An interrupted copy is often padded with zeros, which decode without complaint.
        if self._data.find(b"\xff\xd9", image.fp.tell()) < 0 or ends_early(self._data):
            raise Refusal(TRUNCATED)
        if image.mode != "RGB":
            return to_grey(image)
        # JPEG stores brightness apart from colour, and has it more exactly than RGB gives it back.
        return from_colour(self._luma(), self._open())

    def _luma(self) -> Array:
        with closing(self._open()) as image:
            image.draft("L", None)
            return pixels(image)

    def _png(self, image: Image.Image) -> Converted:
        # Decoding alone does not test the checksums of the pixel data.
        self._open().verify()
        if self._data[_PNG_DEPTH_OFFSET] == 16 and lost_low_bits(image):
            return deep_to_grey(decode_deep(self._data))
        return to_grey(image)


def _exif(image: Image.Image) -> Mapping[int, Any]:
    try:
        return dict(image.getexif())
    except Exception:  # Broken metadata is no reason to refuse sound pixels.
        return {}


def _dpi(image: Image.Image, tags: Mapping[int, Any]) -> Dpi:
    # For a JPEG without a JFIF unit, Pillow copies one EXIF axis to both or makes up 72.
    made_up = image.format in ("JPEG", "MPO") and image.info.get("jfif_unit") not in (1, 2)
    if made_up or "dpi" not in image.info:
        return tagged_dpi(tags)
    return plausible_dpi(*image.info["dpi"])
