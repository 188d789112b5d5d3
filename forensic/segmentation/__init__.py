"""Lines, words, characters and loops, in pixels of the `Writing`."""

from forensic.segmentation.layout import segment
from forensic.segmentation.parts import Character, Line, Loop, Segmentation, Word

__all__ = ["Character", "Line", "Loop", "Segmentation", "Word", "segment"]
