"""What is refused, and in which words. Sizes are checked from headers, before any decoding."""

from collections.abc import Iterator
from contextlib import contextmanager

from recognition.support.archives import ArchiveFault

MAX_BYTES = 2**30  # A3 at 600 dpi in uncompressed 16-bit colour is 400 MB.
MAX_PIXELS = 150_000_000  # A3 at 600 dpi is 70 million; A4 at 1200 dpi is 139 million.
MAX_PAGES = 1000

TRUNCATED = "the file is truncated: it ends before the page does. Copy or scan it again."
DAMAGED = "the image data is damaged or truncated. Copy or scan it again."
CRASHED = (
    "the process reading it crashed or ran out of memory. The file may be damaged: "
    "save it again in another format."
)
TOO_MANY_PIXELS = (
    f"over the limit of {MAX_PIXELS // 10**6} million pixels a page. "
    "Crop it, or scan it at 300 to 600 dpi."
)


class Refusal(Exception):
    """A cause and its remedy, from a decoder that does not know the file's name."""


def unsupported(what: str) -> Refusal:
    """For a file that may well be sound."""
    return Refusal(f"{what} is not supported. Save it as a PNG, or as a plain TIFF or PDF.")


@contextmanager
def refusing(prefix: str = "") -> Iterator[None]:
    """Whatever goes wrong in a decoder becomes a refusal."""
    try:
        yield
    except (Refusal, ArchiveFault) as refusal:
        raise Refusal(f"{prefix}{refusal}") from refusal
    except MemoryError as error:
        raise Refusal(
            f"{prefix}not enough memory to decode it. Close other programs, or scan it smaller."
        ) from error
    except ImportError as error:
        raise Refusal(
            f"{prefix}its decoder cannot be loaded ({error}). Reinstall kaippada."
        ) from error
    except Exception as error:  # Decoders fail on damaged data in every way that there is.
        said = str(error).lower()
        if isinstance(error, NotImplementedError) or "unsupported feature" in said:
            raise Refusal(f"{prefix}{unsupported('this variant of its format')}") from error
        cut_short = isinstance(error, EOFError) or "truncated" in said
        raise Refusal(prefix + (TRUNCATED if cut_short else DAMAGED)) from error


def check_pixels(width: int, height: int) -> None:
    if width < 1 or height < 1:
        raise Refusal(DAMAGED)
    if width * height > MAX_PIXELS:
        raise Refusal(f"{width:,} x {height:,} pixels is {TOO_MANY_PIXELS}")


def check_pages(count: int) -> None:
    if count < 1:
        raise Refusal("the file holds no pages. Copy or scan it again.")
    if count > MAX_PAGES:
        raise Refusal(f"over the limit of {MAX_PAGES:,} pages a file. Split it into smaller files.")
