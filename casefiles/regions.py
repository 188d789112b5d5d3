"""Boxes on a page, as users type them and as the lab keeps them."""

import re
from collections.abc import Sequence

from forensic.page import Region
from recognition.support.errors import UsageError

_BOX = re.compile(r"\s*[,; ]\s*".join([r"(\d{1,7})"] * 4))


def parse_region(text: str) -> Region:
    match = _BOX.fullmatch(text.strip())
    if not match or not (int(match[3]) and int(match[4])):
        raise UsageError(
            f"'{text}' is not a region. Give left, top, width and height in whole pixels, "
            "such as 100,250,1800,600."
        )
    return Region(*map(int, match.groups()))


def as_region(box: Sequence[int] | None) -> Region | None:
    """Any four whole numbers, checked."""
    return None if box is None else parse_region(",".join(map(str, box)))


def region_text(region: Region | None) -> str:
    """Empty for the whole page."""
    return ",".join(map(str, region or ()))


def overlap(first: Region | None, second: Region | None) -> bool:
    """Whether two boxes on one page share any of it. None is the whole page."""
    if first is None or second is None:
        return True
    return (
        first.x < second.x + second.width
        and second.x < first.x + first.width
        and first.y < second.y + second.height
        and second.y < first.y + first.height
    )
