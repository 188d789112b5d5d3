"""Peak memory of the largest process for a colour A4 page at 1200 dpi, against its RGB pixels.

python -m benchmarks.huge_pages [FORMAT...]
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image
from reportlab import rl_config
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from benchmarks.commands import run_command
from training.data import DATA

A4, A4_POINTS = (9921, 14031), (595.26, 841.86)
FORMATS: dict[str, dict[str, Any]] = {
    "png": {"compress_level": 1},
    "jpg": {"quality": 90},
    "lzw.tif": {"compression": "tiff_lzw"},
    "plain.tif": {},
    "pdf": {"resolution": 1200},
    "deflated.pdf": {},
}


def save(image: Image.Image, path: Path, **options: Any) -> None:
    if path.name.endswith("deflated.pdf"):  # Pillow would make a JPEG of it.
        rl_config.useA85 = 0
        canvas = Canvas(str(path), A4_POINTS)
        canvas.drawImage(ImageReader(image), 0, 0, *A4_POINTS)
        canvas.save()
    else:
        image.save(path, **options)


def main(formats: list[str]) -> None:
    questioned, known = sorted((DATA / "pages/csafe").glob("*/*.png"))[:2]
    grey = Image.open(questioned).convert("L")
    blue = Image.merge("RGB", (grey, grey, grey.point(lambda level: 110 + level // 2)))
    pixels = 3 * A4[0] * A4[1] / 2**20
    print("format      file, MB  then for enroll, and compare with a report: MB (of the pixels)")
    for name in formats:
        with tempfile.TemporaryDirectory() as folder:
            page, lab = Path(folder, f"page.{name}"), ("--lab", Path(folder, "lab"))
            save(blue.resize(A4, Image.Resampling.BILINEAR), page, **FORMATS[name])
            report = ("--report", Path(folder, "report.pdf"))
            peaks = (
                run_command("enroll", page, "--writer", "A", *lab).megabytes,
                run_command("compare", page, "--known", known, *report, *lab).megabytes,
            )
            figures = "".join(f"{peak:8,.0f} ({peak / pixels:.1f})" for peak in peaks)
            print(f"{name:<12}{page.stat().st_size / 2**20:8.0f}{figures}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or list(FORMATS))
