"""What a pen wrote."""

from dataclasses import dataclass

from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Ink:
    """One sample: a symbol, a word, a signature or a page.

    Args:
        strokes: A float array for each stroke, with a row per point: x and y (downwards), then
            seconds if known.
        label: What was written.
        writer: Who wrote it.
        points_per_inch: The units of x and y in one inch, if known.
        pressure: For each stroke, one reading per point, in the device's own units.
        full_pressure: The highest reading that the device can give, if known.
        air: Where the lifted pen moved, in rows like a stroke's. `air[i]` comes before
            `strokes[i]` and `air[-1]` after the last stroke; any of them may have no rows.
        notes: What reading left out of the file or had to assume, as sentences.
    """

    strokes: tuple[Array, ...]
    label: str | None = None
    writer: str | None = None
    points_per_inch: float | None = None
    pressure: tuple[Array, ...] | None = None
    full_pressure: float | None = None
    air: tuple[Array, ...] | None = None
    notes: tuple[str, ...] = ()
