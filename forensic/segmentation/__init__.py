"""Lines, words, characters and loops, in pixels of the `Writing`."""

from forensic.segmentation.characters import Character, Line, Loop, Segmentation, Word
from forensic.segmentation.lines import segment

__all__ = ["Character", "Line", "Loop", "Segmentation", "Word", "segment"]
