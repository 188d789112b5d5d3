"""Checks that fax data (ITU-T T.4 and T.6) fills each of its rows exactly.

libtiff and PDFium carry on after a bad code with wrong pixels. libtiff's complaint cannot be heard
on every system, and PDFium makes none, so the codes are read here too.
"""

from dataclasses import dataclass

from forensic.loading.fax_codes import (
    HORIZONTAL,
    LONGEST,
    LONGEST_MODE,
    PASS,
    mode_table,
    run_tables,
)
from forensic.loading.limits import DAMAGED, Refusal
from forensic.page import Step

_END_OF_LINE = "0" * 11 + "1"
# Group 3 recovers at the next row, and received faxes often have a few bad ones.
_BEARABLE_SHARE = 0.02
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


@dataclass(frozen=True)
class FaxCoding:
    """`dimensions` is 1, 2 for Group 4, or None where a bit before each row says which.

    A row without an end-of-line code starts at a multiple of `alignment` bits.
    """

    width: int
    dimensions: int | None
    alignment: int = 1
    lowest_bit_first: bool = False


class _BadRow(Exception):
    pass


def bad_rows(data: bytes, coding: FaxCoding, rows: int) -> int:
    """How many rows are wrong or missing. Damage that spoils all later rows is refused."""
    data = data.translate(_REVERSED) if coding.lowest_bit_first else data
    bits = bin(int.from_bytes(b"\1" + data))[3:] + "0" * LONGEST
    marked = coding.dimensions != 2 and bits.startswith(_END_OF_LINE[:-1])
    at, above, bad = 0, [coding.width] * 3, 0
    for row in range(rows):
        if marked:
            if (at := bits.find(_END_OF_LINE, at)) < 0:
                return bad + rows - row
            at += len(_END_OF_LINE)
        else:
            at += -at % coding.alignment
            if bits.startswith(2 * _END_OF_LINE, at):  # The coder itself says that it has ended.
                return rows - row
        flat = bits[at : at + 1] == "1" if coding.dimensions is None else coding.dimensions == 1
        at += coding.dimensions is None
        try:
            end, changes = (
                _row_alone(bits, at, coding.width)
                if flat
                else _row_below(above, bits, at, coding.width)
            )
            if marked and row + 1 < rows and "1" in bits[end : end + len(_END_OF_LINE) - 1]:
                raise _BadRow
            at, above = end, changes + [coding.width] * 3
        except (_BadRow, KeyError):
            if not marked:
                raise Refusal(DAMAGED) from None
            bad += 1
    return bad


def fault_steps(bad: int, rows: int) -> list[Step]:
    """The record of a few bad rows. More than a few are refused."""
    if bad > _BEARABLE_SHARE * rows:
        raise Refusal(DAMAGED)
    return [Step("pass over damaged fax rows", {"faults": bad})] if bad else []


def _run(bits: str, at: int, colour: int) -> tuple[int, int]:
    """Where one run's codes end, and its length."""
    table, total = run_tables()[colour], 0
    while True:
        run, size = table[bits[at : at + LONGEST]]
        at, total = at + size, total + run
        if run < 64:
            return at, total


def _row_alone(bits: str, at: int, width: int) -> tuple[int, list[int]]:
    """Where the row's codes end, and the places at which its colour changes."""
    changes: list[int] = []
    x = 0
    while x < width:
        at, run = _run(bits, at, len(changes) % 2)
        x += run
        changes.append(x)
    if x > width:
        raise _BadRow
    return at, changes


def _row_below(above: list[int], bits: str, at: int, width: int) -> tuple[int, list[int]]:
    """The same for a row coded against the one above. T.4 calls `x` a0, and `above[next_]` b1."""
    changes: list[int] = []
    modes, x, next_ = mode_table(), -1, 0
    while x < width:
        colour = len(changes) % 2
        next_ = max(next_ - 2, 0)
        next_ += (next_ + colour) % 2
        while above[next_] <= x:
            next_ += 2
        mode, size = modes[bits[at : at + LONGEST_MODE]]
        at += size
        if mode == PASS:
            x = above[min(next_ + 1, len(above) - 1)]
        elif mode == HORIZONTAL:
            at, first = _run(bits, at, colour)
            at, second = _run(bits, at, 1 - colour)
            x = max(x, 0) + first + second
            changes += (x - second, x)
        elif above[next_] + mode < max(x, 0):
            raise _BadRow
        else:
            x = above[next_] + mode
            changes.append(x)
    if x > width:
        raise _BadRow
    return at, changes
