from dataclasses import replace

import cv2
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from skimage.morphology import thin

from forensic.cleaning import prepare
from forensic.cleaning.network import Convolution, NumpyNetwork
from forensic.methods.features.characters import measure
from forensic.page import Page, Region
from forensic.strokes.thinning import centre_lines
from forensic.validation.conditions import CONDITIONS
from recognition import UsageError


def setting(writing, name):
    return next(step.settings[name] for step in writing.steps if name in step.settings)


def on_page(writing):
    """The ink's pixels, in the page's coordinates."""
    rows, columns = np.nonzero(writing.ink)
    x, y, depth = writing.to_page @ np.stack([columns, rows, np.ones_like(rows)])
    return np.rint(x / depth).astype(int), np.rint(y / depth).astype(int)


def turned(grey, degrees):
    grey = np.pad(grey, 450, mode="median")
    turn = cv2.getRotationMatrix2D((grey.shape[1] / 2, grey.shape[0] / 2), degrees, 1)
    return cv2.warpAffine(grey, turn, grey.shape[::-1], borderMode=cv2.BORDER_REPLICATE)


@pytest.mark.parametrize("zoom", [0.4, 0.7, 2.0])
def test_any_resolution_gives_one_size_whatever_the_tag(drawn_page, cleaned, zoom):
    grey = cv2.resize(drawn_page.grey, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA)
    writing = prepare(Page(grey, dpi=(1200, 1200)))
    assert writing.ink.shape[1] == pytest.approx(cleaned.ink.shape[1], rel=0.08)
    assert writing.capture.resolution == pytest.approx(zoom * cleaned.capture.resolution, rel=0.08)


@pytest.mark.parametrize("degrees", [-17, 4, 90, 180, 262])
def test_lines_come_out_level_and_upright_and_ink_maps_back(drawn_page, cleaned, degrees):
    grey = turned(drawn_page.grey, degrees)
    writing = prepare(Page(grey))
    error = setting(writing, "degrees") - setting(cleaned, "degrees") + degrees
    assert abs((error + 180) % 360 - 180) < 0.7
    x, y = on_page(writing)
    assert np.mean(grey[y, x] < 200) > 0.85


def test_slant_is_left_alone(drawn_page, cleaned):
    shear = np.array([[1, -0.3, 0.3 * len(drawn_page.grey)], [0, 1, 0]])
    size = drawn_page.grey.shape[1] + 400, len(drawn_page.grey)
    slanted = prepare(
        Page(cv2.warpAffine(drawn_page.grey, shear, size, borderMode=cv2.BORDER_REPLICATE))
    )
    assert setting(slanted, "degrees") == pytest.approx(setting(cleaned, "degrees"), abs=0.4)
    before, after = (np.nanmedian([c.slant for c in measure(w)]) for w in (cleaned, slanted))
    assert after > before + 8


@pytest.mark.parametrize("ruling", ["ruled", "squared", "dotted"])
def test_ruling_goes_and_the_writing_stays(drawn_page, cleaned, ruling):
    writing = prepare(CONDITIONS[ruling](drawn_page))
    x, y = on_page(writing)
    written = np.pad(cv2.erode(drawn_page.grey, None) < 200, (0, 4))
    assert written[y, x].mean() > 0.95
    assert writing.amount == pytest.approx(cleaned.amount, rel=0.12)


def test_a_scanner_border_and_a_punch_hole_are_not_writing(drawn_page, cleaned):
    grey = np.pad(
        np.pad(drawn_page.grey, 90, mode="median"), ((12, 70), (110, 6)), constant_values=12
    )
    cv2.circle(grey, (160, 400), 24, 0, -1)
    x, _ = on_page(prepare(Page(grey)))
    assert x.min() == pytest.approx(on_page(cleaned)[0].min() + 200, abs=6)


def test_a_sheet_on_a_desk_is_squared(drawn_page, cleaned):
    writing = prepare(CONDITIONS["desk"](drawn_page))
    assert any("sheet" in step.action for step in writing.steps)
    shape, expected = (np.divide(*np.ptp(np.nonzero(w.ink), axis=1)) for w in (writing, cleaned))
    assert shape == pytest.approx(expected, rel=0.08)
    assert writing.capture.shading > cleaned.capture.shading


@pytest.mark.parametrize("dpi", [(204, 98), None])
def test_a_fax_gets_its_proportions_back(drawn_page, cleaned, dpi):
    writing = prepare(replace(CONDITIONS["fax"](drawn_page), dpi=dpi))
    shape, expected = (np.divide(*np.ptp(np.nonzero(w.ink), axis=1)) for w in (writing, cleaned))
    assert shape == pytest.approx(expected, rel=0.08)
    assert any("squashed" in warning for warning in writing.warnings) == (dpi is None)


def test_real_units_need_a_stated_resolution(drawn_page, cleaned):
    writing = prepare(replace(drawn_page, dpi=(300, 300)))
    millimetres = np.ptp(on_page(writing)[0]) * 25.4 / 300
    assert np.ptp(np.nonzero(writing.ink)[1]) * writing.mm_per_pixel == pytest.approx(
        millimetres, 0.02
    )
    assert cleaned.mm_per_pixel is None
    assert prepare(replace(drawn_page, dpi=(72, 72))).mm_per_pixel is None


def test_a_region_picks_out_its_part(drawn_page):
    x, y = on_page(prepare(drawn_page, Region(500, 200, 900, 5000)))
    assert 498 <= x.min() < x.max() <= 1402
    assert y.min() >= 198
    with pytest.raises(UsageError, match="outside the page"):
        prepare(drawn_page, Region(9000, 0, 10, 10))


@pytest.mark.parametrize("seed", range(5))
def test_thinning_agrees_with_scikit_image(seed):
    blobs = cv2.GaussianBlur(np.random.default_rng(seed).random((90, 120)), (0, 0), 2) > 0.5
    assert np.array_equal(centre_lines(blobs), thin(blobs))


@pytest.mark.parametrize("dpi", [(204, 98), (150, 300)])
def test_unequal_axes_that_the_writing_contradicts_are_ignored(drawn_page, cleaned, dpi):
    writing = prepare(replace(drawn_page, dpi=dpi))
    assert np.array_equal(writing.ink, cleaned.ink)
    assert "unequal resolutions" in writing.warnings[0]


@pytest.mark.parametrize("shape", [(1, 3, 4, 2), (5, 4, 3, 1), (5, 4, 3, 2), (5, 4, 1, 1)])
@pytest.mark.parametrize("size", [(2, 2), (14, 10), (32, 6)])
def test_a_layer_is_a_plain_convolution(shape, size):
    shape, random = Convolution(*shape), np.random.default_rng(0)
    kernel = (shape.kernel, shape.kernel, shape.inputs)
    weights, offsets = random.normal(size=(*kernel, shape.outputs)), random.random(shape.outputs)
    features = random.random((*size, shape.inputs), np.float32)
    network = NumpyNetwork.of({"a": shape}, {"a.weights": weights, "a.offsets": offsets})
    padded = np.pad(features, [(shape.padding,) * 2] * 2 + [(0, 0)])
    patches = sliding_window_view(padded, kernel)[:: shape.stride, :: shape.stride, 0]
    wanted = (np.tensordot(patches, weights, 3) + offsets).clip(0)
    np.testing.assert_allclose(network.layer("a", features), wanted, atol=1e-4)
