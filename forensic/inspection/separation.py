"""The picture of what was kept and set aside, with its legend drawn beneath."""

import cv2
import numpy as np

from forensic.cleaning.overlay import Key, separation_picture
from forensic.page import Layers, Page, Writing
from recognition.support.fonts import bundled_fonts, render

_TYPE, _ROW = 22, 34


def separation_png(page: Page, found: Writing | Layers) -> tuple[bytes, tuple[Key, ...]]:
    picture, legend = separation_picture(page, found, 2400)
    labels = [
        render(f"{key.label}: {key.share:.0%}", bundled_fonts()[0], _TYPE, 1) for key in legend
    ]
    width = max([picture.shape[1], *(label.shape[1] + 2 * _ROW for label in labels)])
    sheet = np.full((len(picture) + _ROW * (len(legend) + 1), width, 3), 255, np.uint8)
    sheet[: len(picture), : picture.shape[1]] = picture
    sheet[len(picture)] = 128
    for row, (key, label) in enumerate(zip(legend, labels, strict=True)):
        line = sheet[len(picture) + _ROW * row + _ROW // 2 :]
        line[:_TYPE, 12 : 12 + _ROW] = key.rgb
        line[: len(label), _ROW + 22 :][:, : label.shape[1]] = label[..., None]
    return cv2.imencode(".png", sheet[..., ::-1])[1].tobytes(), legend
