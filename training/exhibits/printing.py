"""What machines put on a page, as coverage at about 150 dpi: type, stamps, grounds and ruling."""

import cv2
import numpy as np

from recognition.arrays import Array
from training.exhibits.drawing import Random, between, draw_path, paste, scaled, smooth_noise
from training.exhibits.typefaces import any_script, faces, phrase, typeset


def line_of_type(rng: Random, script: str, size: int, words: int, face: int | None = None) -> Array:
    listed = faces(script)
    chosen = listed[(rng.integers(1000) if face is None else face) % len(listed)]
    return typeset(phrase(script, rng, words), chosen, size)


def print_sheet(rng: Random) -> Array:
    """A paragraph, or the scattered labels of a form, in one face and size."""
    script, face = any_script(rng), int(rng.integers(1000))
    em = between(rng, 9, 36) if rng.random() < 0.72 else between(rng, 36, 120)
    drawn = int(np.clip(2 * em, 24, 100))
    sheet = np.zeros((drawn * 7, drawn * 16), np.uint8)
    sparse = rng.random() < 0.35
    pitch = drawn * (rng.uniform(2, 3.5) if sparse else rng.uniform(1.1, 1.8))
    for top in np.arange(-0.3 * drawn, len(sheet) - 1.5 * drawn, pitch):
        strip = line_of_type(rng, script, drawn, int(rng.integers(1, 4)) if sparse else 8, face)
        paste(sheet, strip, rng.uniform(0, 7 * drawn) if sparse else 0, top)
    if rng.random() < 0.15:  # A typewriter's ribbon, or worn type.
        sheet = _worn(cv2.dilate(sheet, np.ones((2, 2))), rng)
    if rng.random() < 0.05:  # A dot-matrix printer.
        dots = (np.indices(sheet.shape) % max(3, drawn // 9) > 0).all(axis=0)
        sheet = cv2.dilate(sheet, np.ones((2, 2))) * dots
    if em > 40 and rng.random() < 0.15:  # Outlined letters.
        sheet = cv2.morphologyEx(sheet, cv2.MORPH_GRADIENT, np.ones((3, 3)))
    if rng.random() < 0.2:
        sheet = np.uint8(255) * (sheet > rng.integers(60, 170))
    return scaled(sheet, em / drawn)


def stamp(rng: Random) -> Array:
    """A framed block of type, or a round or oval seal with an emblem, unevenly inked."""
    side, em = 560, int(rng.integers(30, 66))
    sheet = np.zeros((side, side), np.uint8)
    script, face, rim = any_script(rng), int(rng.integers(1000)), rng.integers(3, 12)
    if rng.random() < 0.55:
        radius = side // 2 - 14
        ring = np.zeros((int(2 * np.pi * radius), side // 2), np.uint8)
        paste(ring, np.rot90(line_of_type(rng, script, em, 16, face), -1), radius - 1.9 * em, 0)
        flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR | cv2.WARP_FILL_OUTLIERS
        sheet = cv2.warpPolar(ring, (side, side), (side / 2, side / 2), side / 2, flags)
        for inset in (0, 14 * rng.integers(2), 1.9 * em):
            cv2.circle(sheet, (side // 2,) * 2, int(radius - inset), 255, int(rim), cv2.LINE_AA)
        middle = emblem(rng, 200) if rng.random() < 0.5 else line_of_type(rng, script, em, 1, face)
        paste(sheet, middle, (side - middle.shape[1]) / 2, (side - len(middle)) / 2)
        sheet = cv2.resize(sheet, (side, int(side * rng.choice([1, 1, 0.7]))))
    else:
        rows = int(rng.integers(1, 6))
        sheet = np.zeros((int(em * (1.45 * rows + 1.2)), side + 200), np.uint8)
        for row in range(rows):
            strip = line_of_type(rng, script, em, int(rng.integers(2, 5)), face)[:, : side + 140]
            paste(sheet, strip, (side + 200 - strip.shape[1]) / 2, em * (0.3 + 1.45 * row))
        for inset in (8, 24)[: rng.choice([0, 1, 1, 1, 2])]:
            corner = sheet.shape[1] - inset, len(sheet) - inset
            cv2.rectangle(sheet, (inset, inset), corner, 255, int(rim))
    return scaled(_worn(sheet, rng) if rng.random() < 0.6 else sheet, between(rng, 0.3, 0.7))


def emblem(rng: Random, side: int) -> Array:
    """A logo, a bar code or a square code."""
    sheet, kind = np.zeros((side, side), np.uint8), rng.random()
    if kind < 0.3:
        cells = (1, 70) if kind < 0.15 else (25, 25)
        code = np.uint8(255) * (rng.random(cells) < 0.5)
        return cv2.resize(code, (side, side // (3 if kind < 0.15 else 1)), interpolation=0)
    turn = np.linspace(0, 2 * np.pi, int(rng.choice([6, 11, 25, 400])))
    petals = rng.integers(3, 24)
    for reach in np.sort(rng.uniform(0.1, 0.38, rng.integers(2, 5)))[::-1]:
        radius = side * reach * (1 + rng.uniform(0, 0.3) * np.cos(petals * turn))
        points = side / 2 + radius[:, None] * np.column_stack([np.sin(turn), np.cos(turn)])
        if rng.random() < 0.4:
            cv2.fillPoly(sheet, [points.astype(np.int32)], 255 - int(sheet[side // 2, side // 2]))
        draw_path(sheet, points, rng.uniform(2, 8), closed=True)
    return sheet


def ground(rng: Random) -> Array:
    """A security pattern, a screen of dots, small print, or a cloth's repeated motif."""
    side, kind = 640, rng.integers(6)
    sheet = np.zeros((side, side), np.uint8)
    pitch, width = between(rng, 9, 60), between(rng, 1, 3.5)
    if kind <= 1:  # Guilloche waves, in one family or two that cross.
        along = np.linspace(0, side, 200)
        waves, height, drift = rng.integers(1, 12), between(rng, 3, 60), rng.choice([0, 0.15, 0.5])
        for sign in (1, -1)[: kind + 1]:
            for row, y in enumerate(np.arange(-80, side + 80, pitch)):
                wave = sign * height * np.sin(2 * np.pi * waves * along / side + drift * row)
                draw_path(sheet, np.column_stack([along, y + wave]), width)
    elif kind == 2:  # Rosettes.
        turn = np.linspace(0, 2 * np.pi, 500)
        petals, depth = rng.integers(5, 30), between(rng, 5, 50)
        for ring, reach in enumerate(np.arange(20, 0.75 * side, pitch)):
            radius = reach + depth * np.sin(petals * turn + ring * np.pi / 2)
            circle = np.column_stack([np.sin(turn), np.cos(turn)])
            draw_path(sheet, side / 2 + radius[:, None] * circle, width)
    elif kind == 3:
        rows, columns = np.indices(sheet.shape) * 2 * np.pi / between(rng, 6, 24)
        screen = np.cos(rows) + rng.integers(2) * np.cos(columns)
        sheet = np.uint8(255) * (screen > np.quantile(screen[:64, :64], rng.uniform(0.7, 0.92)))
    else:
        motif = np.zeros((90, 90), np.uint8)
        if kind == 4:
            motif = line_of_type(rng, any_script(rng), int(rng.integers(12, 34)), 2)
        elif rng.random() < 0.5:
            motif = emblem(rng, int(rng.integers(40, 140)))
        else:
            axes, arc = rng.integers(8, 40, 2).tolist(), rng.uniform(200, 360)
            cv2.ellipse(motif, (45, 45), axes, rng.uniform(0, 180), 0, arc, 255, int(2 * width))
        step = len(motif) * rng.uniform(0.6, 1.3)
        for row, y in enumerate(np.arange(-step, side, step)):
            for x in np.arange(-motif.shape[1] * (row % 2) / 2, side, motif.shape[1]):
                paste(sheet, motif, x, y)
    return scaled(sheet, 0.5)


def ruling(rng: Random, side: int) -> Array:
    """Ruled or squared paper, a table, a row of boxes, or lines to write on."""
    sheet = np.zeros((2 * side, 2 * side), np.uint8)
    width, pitch, kind = between(rng, 1, 6), between(rng, 45, 200), rng.integers(4)
    rows = np.arange(rng.uniform(0, pitch), 2 * side, pitch)
    for y in rows:
        ends = np.sort(rng.uniform(-side, 3 * side, 2)) if kind == 3 else (0, 2 * side)
        draw_path(sheet, np.column_stack([ends, [y, y]]), width)
    if kind in (1, 2):
        step = pitch * (1 if rng.random() < 0.6 else rng.uniform(0.6, 4))
        for x in np.arange(rng.uniform(0, step), 2 * side, step):
            ends = (0, 2 * side) if kind == 1 else (rows[0], rows[0] + pitch)
            draw_path(sheet, np.column_stack([[x, x], ends]), width)
    elif rng.random() < 0.4:
        dash = int(rng.integers(6, 24))
        sheet[:, np.arange(2 * side) % dash >= dash * rng.uniform(0.3, 0.7)] = 0
    return scaled(sheet, 0.5)


def _worn(cover: Array, rng: Random) -> Array:
    patchy = rng.uniform(0.05, 0.3) * smooth_noise(rng, cover.shape, rng.uniform(30, 150))
    grainy = rng.uniform(0.05, 0.35) * smooth_noise(rng, cover.shape, rng.uniform(2, 5))
    soft = cv2.GaussianBlur(cover, (0, 0), rng.uniform(0.5, 1.5))
    return (soft * (0.95 + patchy + grainy).clip(0, 1.2)).clip(0, 255).astype(np.uint8)
