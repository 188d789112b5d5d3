"""What a pen wrote."""

from dataclasses import dataclass

from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Ink:
    """One sample: a symbol, a word or a page.

    Each stroke is a float array with a row per point: x and y (downwards), then seconds if known.
    """

    strokes: tuple[Array, ...]
    label: str | None = None
    writer: str | None = None
    points_per_inch: float | None = None
