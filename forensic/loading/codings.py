"""Whether JPEG data fills its picture, and fax data (ITU-T T.4 and T.6) each of its rows.

libjpeg paints the rest of a picture grey and says nothing.

libtiff and PDFium carry on after a bad code with wrong pixels. libtiff's complaint cannot be heard
on every system, and PDFium makes none, so the codes are read here too.
"""

import io
import re
import struct
from dataclasses import dataclass
from functools import cache

from PIL import Image

from forensic.loading.quiet import quiet_pillow
from forensic.loading.refusals import DAMAGED, Refusal
from forensic.page import Step

# JPEG's markers.
_SEQUENTIAL_FRAMES = (0xC0, 0xC1)
_START_OF_SCAN = 0xDA
_END_OF_IMAGE, _NUMBER_OF_LINES = b"\xff\xd9", b"\xff\xdc"
# Any marker but a restart.
_MARKER = re.compile(rb"\xff[^\0\xd0-\xd7\xff]")
# The decoder reads this far beyond the bits that it needs.
_READ_AHEAD = bytes(16)

# The fax codes.
LONGEST = 13
_WHITE = (
    "00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 "
    "110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011 "
    "0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101 "
    "00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101 "
    "00001010 00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 "
    "01011010 01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 "
    "00110110 00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010 "
    "011010011 011010100 011010101 011010110 011010111 011011000 011011001 011011010 011011011 "
    "010011000 010011001 010011010 011000 010011011 "
)
_BLACK = (
    "0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 "
    "00000111 000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 "
    "00000110111 00000101000 00000010111 00000011000 000011001010 000011001011 000011001100 "
    "000011001101 000001101000 000001101001 000001101010 000001101011 000011010010 000011010011 "
    "000011010100 000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 "
    "000011011011 000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 "
    "000001010010 000001010011 000000100100 000000110111 000000111000 000000100111 000000101000 "
    "000001011000 000001011001 000000101011 000000101100 000001011010 000001100110 000001100111 "
    "0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101 "
    "0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 "
    "0000001110010 0000001110011 0000001110100 0000001110101 0000001110110 0000001110111 "
    "0000001010010 0000001010011 0000001010100 0000001010101 0000001011010 0000001011011 "
    "0000001100100 0000001100101 "
)
_EITHER = (
    "00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101 "
    "000000010110 000000010111 000000011100 000000011101 000000011110 000000011111 "
)
# Each two-dimensional mode: vertical, by its shift from the row above; horizontal; or pass.
HORIZONTAL, PASS = 8, 9
_MODES = {"1": 0, "011": 1, "010": -1, "000011": 2, "000010": -2, "0000011": 3, "0000010": -3}
LONGEST_MODE = 7
Table = dict[str, tuple[int, int]]

_END_OF_LINE = "0" * 11 + "1"
# Group 3 recovers at the next row, and received faxes often have a few bad ones.
_BEARABLE_SHARE = 0.02
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


_MODES |= {"001": HORIZONTAL, "0001": PASS}


def is_whole(data: bytes, shown_rows: int | None = None) -> bool:
    """For data that holds one picture and nothing after it."""
    ended = data.rfind(_END_OF_IMAGE) > data.rfind(b"\xff\xda") >= 0
    return ended and not ends_early(data, shown_rows)


def ends_early(data: bytes, shown_rows: int | None = None) -> bool:
    """Whether a marker ends the scan before the last row. Only a single scan can be judged.

    Without that marker the decoder asks for more data, where with it it would make some up.
    Some scanners state too great a height, which a PDF puts right with its own `shown_rows`.
    """
    start = _only_scan(data)
    marker = _MARKER.search(data, start) if start else None
    if not marker or marker[0] == _NUMBER_OF_LINES:
        return False
    unended = data[: marker.start()].rstrip(b"\xff") + _READ_AHEAD
    try:
        with quiet_pillow(), Image.open(io.BytesIO(unended), formats=["JPEG"]) as image:
            if shown_rows and image.height > shown_rows:
                return False
            image.draft(image.mode, (1, 1))
            image.load()
    except OSError as error:
        return "truncated" in str(error)
    return False


def _only_scan(data: bytes) -> int | None:
    """Where the coded data starts, if one sequential scan holds every channel."""
    at, channels = 2, None
    while at + 10 <= len(data) and data[at] == 0xFF:
        marker, size = struct.unpack_from(">BH", data, at + 1)
        if marker == _START_OF_SCAN:
            return at + 2 + size if data[at + 4] == channels else None
        channels = data[at + 9] if marker in _SEQUENTIAL_FRAMES else channels
        at += 1 if marker == 0xFF else 2 + size
    return None


@cache
def run_tables() -> tuple[Table, Table]:
    """White, then black: from the next `LONGEST` bits to a run and the length of its code."""
    runs = [*range(64), *range(64, 2561, 64)]
    white, black = (
        _table(dict(zip((codes + _EITHER).split(), runs, strict=True)), LONGEST)
        for codes in (_WHITE, _BLACK)
    )
    return white, black


@cache
def mode_table() -> Table:
    return _table(_MODES, LONGEST_MODE)


def _table(codes: dict[str, int], width: int) -> Table:
    return {
        f"{int(code, 2) << (width - len(code)) | rest:0{width}b}": (meaning, len(code))
        for code, meaning in codes.items()
        for rest in range(2 ** (width - len(code)))
    }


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
