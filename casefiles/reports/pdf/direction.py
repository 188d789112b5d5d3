"""Which way text runs: the Unicode Bidirectional Algorithm (UAX #9), by python-bidi."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate


def is_right_to_left(text: str) -> bool:
    """Whether any letter of the text runs leftwards."""
    return any(unicodedata.bidirectional(char) in ("R", "AL") for char in text)


def runs_leftwards(text: str, otherwise: bool = False) -> bool:
    """Whether most of the letters run leftwards; `otherwise` decides a draw.

    UAX #9 goes by the first letter, which turns an English sentence that starts with an Arabic
    name back to front. It allows a higher protocol, such as this count, to overrule that.
    """
    classes = Counter(map(unicodedata.bidirectional, text))
    leftwards, rightwards = classes["R"] + classes["AL"], classes["L"]
    return otherwise if leftwards == rightwards else leftwards > rightwards


def embedding_levels(units: Sequence[str], within_leftwards: bool = False) -> list[int]:
    """A level for each piece of one isolated text, in a paragraph that may run leftwards."""
    text = "".join(units)
    leftwards = runs_leftwards(text, within_leftwards)
    raised = 2 if within_leftwards and not leftwards else 0
    if not (leftwards or is_right_to_left(text)):
        return [raised] * len(units)
    from bidi import get_display

    # The library gives its levels only as a listing, with one for each byte of UTF-8.
    listing = str(get_display(text, base_dir="R" if leftwards else "L", debug=True))
    levels = re.findall(r"\d+", listing.rpartition("levels:")[2].partition("]")[0])
    starts = accumulate((len(unit.encode()) for unit in units[:-1]), initial=0)
    return [raised + int(levels[start]) for start in starts] if units else []
