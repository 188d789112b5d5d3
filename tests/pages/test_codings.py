"""Sound files are read or called unsupported, and damaged fax data is refused on every system."""

import io
import struct
import zlib

import numpy as np
import pytest
import tifffile
from PIL import Image

from forensic.loading import quiet, read_page, read_pages
from recognition import InputError


def saved(levels, kind, **options):
    Image.fromarray(levels).save(buffer := io.BytesIO(), kind, **options)
    return buffer.getvalue()


def tiff_of(payload, tags):
    """The payload at offset 8, then a directory of long integers."""
    tags = {256: [400], 257: [240], 258: [8], 262: [1], 277: [1], **tags}
    entries, values = b"", b""
    for tag, numbers in sorted(tags.items()):
        where = numbers[0] if len(numbers) == 1 else 8 + len(payload) + len(values)
        values += struct.pack(f"<{len(numbers)}I", *numbers)
        entries += struct.pack("<HHII", tag, 4, len(numbers), where)
    header = b"II*\0" + struct.pack("<I", 8 + len(payload) + len(values))
    return header + payload + values + struct.pack("<H", len(tags)) + entries + bytes(4)


@pytest.mark.parametrize(
    "options", [{"rowsperstrip": 7}, {"tile": (64, 64), "compression": "zlib"}]
)
def test_big_endian_bigtiff(writing, options):
    pages = [writing, np.dstack([writing] * 3), writing.astype(np.uint16) * 257]
    with tifffile.TiffWriter(buffer := io.BytesIO(), bigtiff=True, byteorder=">") as writer:
        for levels in pages:
            writer.write(levels, resolution=(300, 200), metadata=None, **options)
    read = list(read_pages(buffer.getvalue(), "big"))
    assert [np.array_equal(page.grey, writing) for page in read] == [True] * 3
    assert read[0].dpi == (300, 200)
    *sound, last = read_pages(buffer.getvalue()[:-900], "big")
    assert len(sound) == 2 and "truncated" in str(last)


@pytest.mark.parametrize("layout", ["whole", "header", "tables"])
@pytest.mark.parametrize("channels", [1, 3])
def test_old_style_jpeg_in_each_of_its_layouts(writing, layout, channels):
    levels = writing if channels == 1 else np.dstack([writing, writing, writing | 128])
    jpeg = saved(
        levels, "JPEG", quality=90, **({} if layout == "whole" else {"restart_marker_rows": 2})
    )

    def places(marker, skip):
        return [8 + at + skip for at in range(scan) if jpeg.startswith(marker, at)]

    scan = jpeg.index(b"\xff\xda") + 8 + 2 * channels
    ends = [at for at in range(scan, len(jpeg) - 1) if jpeg[at] == 255 and jpeg[at + 1]]
    starts = [scan, *(end + 2 for end in ends[:-1])]
    tags = {
        259: [6],
        512: [1],
        258: [8] * channels,
        277: [channels],
        262: [6 if channels > 1 else 1],
    }
    tags |= {273: [8 + at for at in starts], 279: np.subtract(ends, starts).tolist()}
    tags[278] = [240 if layout == "whole" else 32 if channels > 1 else 16]
    if layout == "tables":
        huffman = places(b"\xff\xc4", 5)
        tables = {519: places(b"\xff\xdb", 5), 520: huffman[::2], 521: huffman[1::2]}
        tags |= {tag: (found + found[-1:])[:channels] for tag, found in tables.items()}
    else:
        tags |= {513: [8], 514: [len(jpeg) if layout == "whole" else scan]}
    grey = read_page(tiff_of(jpeg, tags), "old").grey
    assert np.array_equal(grey < 128, writing < 128)


FAXES = {
    "group 4": {"compression": "group4"},
    "group 4 in strips, reversed": {"compression": "group4", "tiffinfo": {278: 50, 266: 2}},
    "group 3": {"compression": "group3"},
    "group 3 in two dimensions, filled": {"compression": "group3", "tiffinfo": {292: 5}},
    "run lengths": {"compression": "tiff_ccitt"},
}


@pytest.fixture
def deaf_to_libtiff(monkeypatch):
    """As in Pillow's wheels for Windows."""
    monkeypatch.setattr(quiet, "_handler_setter", lambda: lambda handler: None)


@pytest.mark.parametrize("fax", FAXES)
def test_sound_fax_data_of_every_run_length_is_read(fax):
    rng = np.random.default_rng(0)
    runs = np.arange(2700) >= np.r_[0:64, 64:2700:61, 2700][:, None]
    bits = np.vstack([runs, ~runs, rng.random((12, 2700)) < np.linspace(0, 1, 12)[:, None]])
    page = read_page(saved(bits, "TIFF", **FAXES[fax]), "fax")
    assert np.array_equal(page.grey > 0, bits) and len(page.steps) == 1


@pytest.mark.parametrize("fax", FAXES)
@pytest.mark.parametrize("filler", [b"\0", b"\xa7"])
def test_damaged_fax_data_is_refused_without_libtiffs_help(writing, deaf_to_libtiff, fax, filler):
    data = saved(writing > 128, "TIFF", **FAXES[fax])
    with pytest.raises(InputError, match="damaged"):
        read_page(data[:300] + filler * 200 + data[500:], "fax")


def test_a_few_bad_rows_of_a_received_fax_are_recorded(writing, deaf_to_libtiff):
    data = saved(writing > 128, "TIFF", compression="group3")
    page = read_page(data[:600] + b"\x55\x55\x55" + data[603:], "fax")
    assert page.steps[-1].action == "pass over damaged fax rows"


def unsupported_files(writing):
    jpeg, bmp = saved(writing, "JPEG"), saved(writing, "BMP")
    frame = jpeg.index(b"\xff\xc0")
    for coding in (34661, 34712, 50002, 12345):
        yield tiff_of(bytes(99), {259: [coding], 273: [8], 279: [99]})
    yield tiff_of(bytes(96000), {262: [32803], 273: [8], 279: [96000]})
    yield tiff_of(bytes(96000 * 7), {258: [8] * 7, 262: [5], 277: [7], 273: [8], 279: [96000 * 7]})
    yield jpeg[: frame + 4] + b"\x0c" + jpeg[frame + 5 :]
    yield jpeg[: frame + 1] + b"\xc5" + jpeg[frame + 2 :]
    yield bmp[:30] + b"\x05" + bmp[31:]
    yield from (b"\xff\x0a\0", b"8BPS\0\1", b"AT&TFORM", b"Rar!\x1a\x07", b"\xd0\xcf\x11\xe0")


@pytest.mark.parametrize("coding", ["tiff_adobe_deflate", "tiff_lzw", "jpeg"])
@pytest.mark.parametrize("filler", [b"\0", b"\xff", b"\x55"])
def test_a_strip_whose_end_is_overwritten_is_refused(writing, deaf_to_libtiff, coding, filler):
    data = saved(writing, "TIFF", compression=coding)
    assert np.array_equal(read_page(data, "scan").grey < 128, writing < 128)
    page = tifffile.TiffFile(io.BytesIO(data)).pages[0]
    half, end = page.databytecounts[0] // 2, page.dataoffsets[0] + page.databytecounts[0]
    with pytest.raises(InputError, match="damaged"):
        read_page(data[: end - half] + filler * half + data[end:], "scan")


def test_a_deflated_strip_needs_no_checksum_but_must_match_one(writing):
    def read(strip):
        return read_page(tiff_of(strip, {259: [8], 273: [8], 279: [len(strip)]}), "scan")

    stored = zlib.compress(writing.tobytes(), 0)
    assert np.array_equal(read(stored[:-4]).grey, writing)
    with pytest.raises(InputError, match="damaged"):
        read(stored[:99] + b"\1" + stored[100:])


def test_an_unsupported_file_is_never_called_damaged(writing):
    for data in unsupported_files(writing):
        (error,) = read_pages(data, "scan")
        assert "not supported" in str(error) and "damaged" not in str(error)
