"""Files that may be gzipped, unpacked up to a limit."""

import gzip
import io
import zlib

from recognition.support.errors import InputError

GZIP_MARK = b"\x1f\x8b"


def unpacked(data: bytes, name: str, max_bytes: int) -> bytes:
    """The content of a gzip file; any other file as it is."""
    if data.startswith(GZIP_MARK):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(max_bytes + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name}: the gzip file is damaged. Copy it again.") from error
    if len(data) > max_bytes:
        raise InputError(
            f"{name}: its content is over the limit of {max_bytes / 2**20:,.0f} MB. "
            "Split it into smaller files."
        )
    return data
