"""The Unicode blocks of Devanagari, Malayalam and Grantha, which share one layout."""

import re

DEVANAGARI, MALAYALAM, GRANTHA = 0x0900, 0x0D00, 0x11300
BLOCK_SIZE = 0x80


def grantha(text: str) -> str:
    """The Grantha twin of each Malayalam character: few editors can show Grantha in source code."""
    return re.sub("[\u0d00-\u0d7f]", lambda char: chr(ord(char[0]) - MALAYALAM + GRANTHA), text)
