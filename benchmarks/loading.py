"""Decoding time against Pillow's plain conversion, and peak memory for A3 at 600 dpi."""

import io
import multiprocessing
import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import tifffile
from PIL import Image

from benchmarks.timing import cpu_seconds
from forensic.cleaning.binarize import binarize
from forensic.loading import read_file, read_page
from recognition.arrays import Array
from training.data import DATA

A3 = (7016, 9921)


def colour(grey: Array, gain: int) -> Array:
    return np.dstack([grey.astype(np.uint16) * gain] * 3)


WRITERS: dict[str, Callable[[Path, Array], object]] = {
    "16-bit-colour.tif": lambda path, grey: tifffile.imwrite(path, colour(grey, 257)),
    "12-bit-colour.tif": lambda path, grey: tifffile.imwrite(path, colour(grey, 16)),
    "16-bit-colour.png": lambda path, grey: cv2.imwrite(str(path), colour(grey, 257)),
    "transparent.png": lambda path, grey: cv2.imwrite(
        str(path), np.dstack([0 * grey] * 3 + [~grey])
    ),
    "colour.pdf": lambda path, grey: (
        Image.fromarray(grey).convert("RGB").save(path, resolution=600)
    ),
}


def peak_megabytes(path: Path) -> float:
    """Of a fresh process that reads and binarises the file. Linux only."""
    binarize(read_page(read_file(path), path.name).grey)
    return (
        int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text("ascii"))[0]) / 1024
    )


def plainly(data: bytes) -> Array:
    return np.asarray(Image.open(io.BytesIO(data)).convert("L"))


def main() -> None:
    for name, pattern in (("PNG", "english/known/*/*.png"), ("JPEG", "malayalam/known/*/*.jpg")):
        files = [path.read_bytes() for path in sorted((DATA / "pages").glob(pattern))[:30]]
        ours = sum(cpu_seconds(partial(read_page, data, name)) for data in files)
        baseline = sum(cpu_seconds(partial(plainly, data)) for data in files)
        print(
            f"{name}: {1000 * ours / len(files):.0f} ms a page, {ours / baseline:.2f} of Pillow's"
        )
    page = cv2.resize(plainly(min((DATA / "pages/csafe").glob("*/*.png")).read_bytes()), A3)
    for name, write in WRITERS.items():
        with (
            tempfile.TemporaryDirectory() as folder,
            multiprocessing.get_context("spawn").Pool(1) as pool,
        ):
            write(path := Path(folder, name), page)
            print(f"A3 at 600 dpi, {name}: {pool.apply(peak_megabytes, [path]):,.0f} MB at most")


if __name__ == "__main__":
    main()
