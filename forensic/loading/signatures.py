"""Which format a file is, by its first bytes."""

import re

HEAD_BYTES = 2048
_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "WEBP": rb"RIFF....WEBP",
    "JPEG2000": rb"\0\0\0\x0cjP  \r\n\x87\n|\xff\x4f\xff\x51",
    "GIF": rb"GIF8[79]a",
    "PPM": rb"P[1-6]\s+[#\d]",
    "AVIF": rb"....ftyp(avi[fs]|m[is]f1(....){1,5}avif)",
    "HEIC": rb"....ftyp(he[iv][cxms]|m[is]f1)",
    "ZIP": rb"PK\x03\x04|PK\x05\x06",
    # Mail gateways put lines before the header, and viewers accept that.
    "PDF": rb".{0,1024}%PDF-\d",
}

SUFFIXES = frozenset(
    {".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".mpo", ".tif", ".tiff", ".bmp", ".webp", ".jp2"}
    | {".j2k", ".jpf", ".jpx", ".gif", ".pbm", ".pgm", ".ppm", ".pnm", ".avif", ".heic", ".heif"}
    | {".hif", ".pdf", ".zip", ".docx"}
)


def format_of(data: bytes) -> str | None:
    """The name of a format that can be read, or None. The first `HEAD_BYTES` are enough."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            return name
    return None
