"""Boxes on a page, as users type them and as the lab keeps them."""

import hashlib
import re
from collections.abc import Sequence

from forensic.page import Region
from recognition.support.errors import UsageError

_GRID = 24
_BOX = re.compile(r"\s*[,; ]\s*".join([r"(\d{1,7})"] * 4))


def parse_region(text: str) -> Region:
    match = _BOX.fullmatch(text.strip())
    if not match or not (int(match[3]) and int(match[4])):
        raise UsageError(
            f"'{text}' is not a region. Give left, top, width and height in whole pixels, "
            "such as 100,250,1800,600."
        )
    return Region(*map(int, match.groups()))


def numbers_in(text: str) -> list[int]:
    """Whole numbers with commas, semicolons or spaces between; none if there is anything else."""
    words = re.split(r"\s*[,;\s]\s*", text.strip())
    return [*map(int, words)] if all(re.fullmatch(r"\d{1,7}", word) for word in words) else []


def parse_outline(text: str) -> tuple[tuple[int, int], ...]:
    numbers = numbers_in(text)
    if len(numbers) < 6 or len(numbers) % 2:
        raise UsageError(
            f"'{text}' is not an outline. Give three or more corners in whole pixels, "
            "such as '100,250 900,240 880,600'."
        )
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))


def as_region(box: Sequence[int] | None) -> Region | None:
    """Any four whole numbers, checked."""
    return None if box is None else parse_region(",".join(map(str, box)))


def region_text(region: Region | None) -> str:
    """Empty for the whole page."""
    return ",".join(map(str, region or ()))


def part_title(
    sheet: str, page: int, several_pages: bool, region: Region | None, item: str | None
) -> str:
    """A name for writing on a sheet. A part is never called by the name of the whole."""
    if item:
        return f"{item} (marked item)" if item == sheet else item
    name = f"{sheet}, page {page}" if several_pages or page > 1 else sheet
    return f"{name}, region {region_text(region)}" if region else name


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


def contains(box: Region, outline: Sequence[Sequence[float]], point: Sequence[float]) -> bool:
    """Whether a point is in the outline, by the even-odd rule; or in the box if there is none."""
    x, y = point
    if not outline:
        return box.x <= x <= box.x + box.width and box.y <= y <= box.y + box.height
    edges = zip(outline, [*outline[1:], outline[0]], strict=True)
    crossings = (
        (y0 > y) != (y1 > y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
        for (x0, y0), (x1, y1) in edges
    )
    return sum(crossings) % 2 == 1


def shared_share(*shapes: tuple[Region, Sequence[Sequence[float]]]) -> float:
    """The most that either of two boxes or outlines has of itself within the other, from 0 to 1.

    It is estimated on a grid of points.
    """
    shares = []
    for (box, outline), other in zip(shapes, shapes[::-1], strict=True):
        steps = [(at + 0.5) / _GRID for at in range(_GRID)]
        grid = ((box.x + x * box.width, box.y + y * box.height) for x in steps for y in steps)
        inside = [point for point in grid if contains(box, outline, point)]
        shares.append(sum(contains(*other, point) for point in inside) / max(len(inside), 1))
    return max(shares)


def pair_id(*places: tuple[str | None, int, Region | None]) -> str:
    """Names a suggested pair by the file, page and box of each shape.

    A box may overhang the page's right or lower edge, so only its corner counts.
    """
    text = " ".join(f"{sha256} {page} {box and box[:2]}" for sha256, page, box in places)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
