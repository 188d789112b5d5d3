"""A sample as a picture to look at: SVG or PNG."""

import io

import numpy as np

from recognition.arrays import Array
from recognition.ink.formats.inkml_writer import xml_text
from recognition.ink.sample import Ink

_SYMBOL_PIXELS = 240
_LONGEST_SIDE = 2400
_MARGIN = 16
_PEN_WIDTH = 3


def _placed(ink: Ink) -> tuple[list[Array], tuple[int, int]]:
    """Strokes in pixels and the picture's shape, which grows with the amount of writing."""
    # OpenCV loads only when a picture is wanted.
    from recognition.ink.drawing import bounds, fit_strokes

    low, high = bounds(ink.strokes)
    longest = (high - low).max()
    side = min(_LONGEST_SIDE, _SYMBOL_PIXELS * np.sqrt(len(ink.strokes)))
    width, height = np.ceil((high - low) / (longest or 1) * side).astype(int) + 2 * _MARGIN + 1
    shape = int(height), int(width)
    return fit_strokes(ink.strokes, shape, _MARGIN), shape


def svg(ink: Ink) -> str:
    strokes, (height, width) = _placed(ink)
    size = f'width="{width}" height="{height}"'
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">']
    if ink.label:
        lines.append(f"<title>{xml_text(ink.label)}</title>")
    lines.append(f'<rect {size} fill="white"/>')
    lines.append(
        f'<g fill="none" stroke="black" stroke-width="{_PEN_WIDTH}" stroke-linecap="round" '
        'stroke-linejoin="round">'
    )
    for stroke in strokes:
        # A line of no length still shows its round cap, which makes a dot.
        points = stroke.tolist() * (2 if len(stroke) == 1 else 1)
        lines.append(f'<path d="M{" L".join(f"{x:.2f} {y:.2f}" for x, y in points)}"/>')
    return "\n".join([*lines, "</g>", "</svg>\n"])


def png(ink: Ink) -> bytes:
    from PIL import Image

    from recognition.ink.drawing import draw_strokes

    strokes, shape = _placed(ink)
    buffer = io.BytesIO()
    Image.fromarray(draw_strokes(strokes, shape, _PEN_WIDTH)).save(buffer, "PNG")
    return buffer.getvalue()
