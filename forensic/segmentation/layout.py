"""The segmentation stages, in order."""

from forensic.memoising import once_per_writing
from forensic.page import Writing
from forensic.segmentation.characters import find_characters
from forensic.segmentation.lines import body_height, find_lines
from forensic.segmentation.parts import Segmentation
from forensic.segmentation.words import find_words


@once_per_writing
def segment(writing: Writing) -> Segmentation:
    """Writing that holds only specks has no lines."""
    characters = find_characters(writing.ink)
    if not characters:
        return Segmentation((), 0.0)
    body = body_height(characters)
    return Segmentation(find_words(find_lines(characters, body), body), body)
