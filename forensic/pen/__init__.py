"""Pen input as a page of writing, so that writers are ranked and reported as they are for scans."""

from forensic.pen.joining import join_ink
from forensic.pen.opening import open_ink
from forensic.pen.paths import PenWriting

__all__ = ["PenWriting", "join_ink", "open_ink"]
