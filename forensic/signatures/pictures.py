"""Pictures of signatures for a reader: at one scale, where one departs, and one upon another."""

from collections.abc import Sequence

import cv2
import numpy as np
from scipy.spatial import KDTree

from forensic.signatures.copies import Figure, Superposition
from forensic.signatures.matching import Match
from forensic.signatures.writing import SignatureWriting
from recognition.arrays import Array

# Okabe and Ito's vermilion and blue, which colour-blind readers can tell apart.
QUESTIONED, SPECIMEN, BOTH = (213, 94, 0), (0, 114, 178), (20, 20, 20)
# The colour of a stroke by its departure, as a multiple of the specimens' own at that place.
DEPARTURES = {1.3: (135, 135, 135), 1.75: (240, 175, 20), 2.5: (190, 20, 20)}
_TILE_SIDE, _PICTURE_SIDE, _MARGIN = 700, 1100, 12


def at_one_scale(writings: Sequence[SignatureWriting]) -> tuple[list[Array], float | None]:
    """Grey tiles of one size, and their millimetres per pixel if every file states its scale.

    Otherwise the files' own pixels or points are taken to be of one size.
    """
    stated = all(each.mm_per_pixel for each in writings)
    pixels = [each.mm_per_pixel or 0 if stated else each.pixel_size for each in writings]
    sizes = np.array([each.grey.shape for each in writings]) * np.array(pixels)[:, None]
    zoom = _TILE_SIDE / sizes.max()
    shape = np.ceil(sizes.max(axis=0) * zoom).astype(int) + 2 * _MARGIN
    tiles = []
    for writing, size in zip(writings, sizes, strict=True):
        height, width = np.maximum(np.rint(size * zoom), 1).astype(int)
        how = cv2.INTER_AREA if width < writing.grey.shape[1] else cv2.INTER_CUBIC
        top, left = (shape - (height, width)) // 2
        tile = np.full(shape, 255, np.uint8)
        tile[top : top + height, left : left + width] = cv2.resize(
            writing.grey, (width, height), interpolation=how
        )
        tiles.append(tile)
    return tiles, float(1 / zoom) if stated else None


def departure_picture(writing: SignatureWriting, match: Match) -> Array:
    """The strokes in RGB: grey where the specimens vary as much, through amber to red."""
    zoom = _PICTURE_SIDE / max(writing.ink.shape)
    cover = _laid(writing, np.array([[zoom, 0, 0], [0, zoom, 0]]), _zoomed(writing, zoom))
    points = writing.placement(match.points) * zoom
    rows, columns = np.nonzero(cover)
    tree = KDTree(np.column_stack([points.real, points.imag]))
    nearest = tree.query(np.column_stack([columns, rows]), k=min(5, len(points)))[1]
    departure = match.departure[nearest].mean(axis=1)
    colours = np.array(list(DEPARTURES.values()))
    painted = np.column_stack([np.interp(departure, list(DEPARTURES), each) for each in colours.T])
    picture = np.full((*cover.shape, 3), 255.0)
    picture[rows, columns] += cover[rows, columns, None] * (painted - 255)
    return picture.astype(np.uint8)


def overlay(questioned: SignatureWriting, other: SignatureWriting, found: Superposition) -> Array:
    """`other` turned and scaled onto the questioned one, in two colours; black where both lie.

    `found` lays the other on the questioned one. Its stretch is applied only to a copy, since it
    would make any two signatures look more alike than they are.
    """
    origins = Figure(other.signature).origin, Figure(questioned.signature).origin

    def moved(pixels: Array) -> Array:
        points = (pixels - other.placement.centre) / other.placement.unit - origins[0]
        laid = found(points) if found.is_close else found.linear * points + found.shift
        return questioned.placement(laid + origins[1])

    corners = np.concatenate([moved(_stroke_points(other)), _stroke_points(questioned)])
    low = complex(corners.real.min(), corners.imag.min())
    size = complex(corners.real.max(), corners.imag.max()) - low
    zoom = _PICTURE_SIDE / max(size.real, size.imag)
    shape = round(size.imag * zoom) + 2 * _MARGIN, round(size.real * zoom) + 2 * _MARGIN
    frame = np.array([0, 1, 1j])

    def cover(writing: SignatureWriting, placed: Array) -> Array:
        origin, across, down = (placed - low) * zoom + _MARGIN * (1 + 1j)
        columns = np.array([across - origin, down - origin, origin])
        return _laid(writing, np.array([columns.real, columns.imag]), shape)[..., None]

    first, second = cover(questioned, frame), cover(other, moved(frame))
    both = np.minimum(first, second)
    shares = (first - both, second - both, both)
    inks = sum(
        s * (255 - np.array(rgb))
        for s, rgb in zip(shares, (QUESTIONED, SPECIMEN, BOTH), strict=True)
    )
    return np.asarray(255 - inks).clip(0, 255).astype(np.uint8)


def _stroke_points(writing: SignatureWriting) -> Array:
    rows, columns = np.nonzero(writing.ink)
    return np.asarray(columns + 1j * rows)


def _zoomed(writing: SignatureWriting, zoom: float) -> tuple[int, int]:
    return round(writing.ink.shape[0] * zoom), round(writing.ink.shape[1] * zoom)


def _laid(writing: SignatureWriting, forward: Array, shape: tuple[int, int]) -> Array:
    """How much of each pixel the strokes cover, from 0 to 1, after an affine map."""
    zoom = np.sqrt(abs(np.linalg.det(forward[:, :2])))
    soft = cv2.GaussianBlur(writing.ink.astype(np.float32), (0, 0), max(0.6, 0.5 / zoom))
    cover = cv2.warpAffine(soft, forward.astype(float), shape[::-1], flags=cv2.INTER_LINEAR)
    return np.asarray(((cover - 0.4) * max(2.0, 2 * zoom) + 0.5).clip(0, 1) * (cover > 0.05))
