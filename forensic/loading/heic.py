"""HEIC, as phones save it."""

import io

import pi_heif

from forensic.loading.grey import to_grey
from forensic.loading.refusals import check_pixels
from forensic.page import Page, Step


class Heic:
    """Each top-level image is a page; thumbnails and depth maps are not."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self.count = len(self._open())

    def decode(self, index: int) -> Page:
        # Opened afresh, because a file keeps every image that it has decoded.
        picture = self._open()[index]
        check_pixels(*picture.size)
        # libheif applies the container's own turn, which the EXIF tag only repeats.
        grey, steps, colour = to_grey(picture.to_pillow())
        decoded = Step("decode", {"format": "HEIC", "pixels": picture.mode})
        return Page(grey, steps=(decoded, *steps), colour=colour)

    def close(self) -> None:
        """Nothing is held open."""

    def _open(self) -> pi_heif.HeifFile:
        return pi_heif.open_heif(io.BytesIO(self._data), convert_hdr_to_8bit=True)
