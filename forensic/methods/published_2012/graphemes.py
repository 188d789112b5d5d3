"""Features gf1 to gf4 of each grapheme window, and the compact form in which a lab keeps them.

The map is fitted after the pages are described, so every grapheme must be kept until then. Its
features would take 3 kB; the codes of its contour points, from which they follow, take 128 bytes.
"""

import numpy as np
from scipy import sparse

from forensic.features.graphemes import direction_bins
from forensic.features.histograms import tally
from forensic.features.outlines import Outlines
from forensic.methods.published_2012.pooling import pooled
from forensic.page import Writing
from forensic.segmentation import segment
from forensic.segmentation.windows import lay_windows
from recognition.arrays import Array
from recognition.curves import direction_codes

# A window holds about 25 contour points; one that is scribbled full loses those beyond this.
_MOST_POINTS = 62
_PAIRS = 64


def feature_sizes(directions: int) -> dict[str, int]:
    """gf1 to gf4 in order, each with its length."""
    return {
        "chain_code_pairs": _PAIRS,
        "stroke_direction": 80,
        "curvature": 1,
        "hinge": directions**2,
    }


def pack_graphemes(scanned: Writing, kept: Array, directions: int) -> Array:
    """A uint16 row for each window of the `kept` characters.

    A row has gf3 as the bits of a float16, the number of contour points, and for each point its
    hinge cell times 64 plus its chain-code pair.
    """
    windows, characters = lay_windows(scanned), segment(scanned).characters
    outlines = Outlines.of([curve for each in characters for curve in (each.contour, *each.holes)])
    points, following = outlines.points, outlines.ahead(1)
    codes = direction_codes(points[following] - points)
    # Ours: a leg of n steps, since a ring n pixels out has 8n pixels, one for each direction.
    back, ahead = (
        direction_codes(points[outlines.ahead(sign * directions // 8)] - points, directions)
        for sign in (-1, 1)
    )
    cells = (back * directions + ahead) * _PAIRS + codes * 8 + codes[following]
    window, count = windows.holding(points), len(windows.centres)
    inside = np.flatnonzero(window >= 0)
    inside = inside[np.argsort(window[inside], kind="stable")]
    window = window[inside]
    sizes = np.bincount(window, minlength=count)
    place = np.arange(len(window)) - (np.cumsum(sizes) - sizes)[window]
    room = place < _MOST_POINTS
    rows = np.zeros((count, 2 + _MOST_POINTS), np.uint16)
    curvature = pooled(outlines.curvature(1.0)[inside], window, count)
    rows[:, 0] = curvature.astype(np.float16).view(np.uint16)
    rows[:, 1] = np.minimum(sizes, _MOST_POINTS)
    rows[window[room], 2 + place[room]] = cells[inside][room]
    return rows[kept[windows.owners] & (sizes > 0)]


def grapheme_features(rows: Array, directions: int) -> sparse.csr_array:
    """gf1 to gf4 side by side, a row for each packed grapheme."""
    count, sizes = len(rows), rows[:, 1].astype(int)
    window, place = np.nonzero(np.arange(_MOST_POINTS) < sizes[:, None])
    hinges, pairs = np.divmod(rows[window, 2 + place].astype(int), _PAIRS)
    shares = 1 / sizes[window]
    bins = direction_bins(tally(window, count, pairs // 8, 8))
    present, direction = np.nonzero(bins)
    blocks: tuple[tuple[Array, Array, Array], ...] = (
        (shares, window, pairs),
        (np.ones(len(present)), present, direction * 10 + bins[present, direction] - 1),
        (rows[:, 0].copy().view(np.float16), np.arange(count), np.zeros(count, int)),
        (shares, window, hinges),
    )
    return sparse.hstack(
        [
            sparse.csr_array((values.astype(np.float32), (down, across)), shape=(count, size))
            for (values, down, across), size in zip(
                blocks, feature_sizes(directions).values(), strict=True
            )
        ],
        format="csr",
    )
