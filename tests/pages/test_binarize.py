import cv2
import numpy as np
import pytest
from PIL import Image

from benchmarks.binarisation import f_measure, read, shadowed
from forensic.cleaning.binarize import THRESHOLDS, binarize, mean_deviation, otsu, sauvola


def photographed(writing):
    return (60 + 0.6 * cv2.GaussianBlur(writing, (0, 0), 0.6)).astype(np.uint8)


@pytest.mark.parametrize("method", THRESHOLDS)
def test_each_method_finds_dark_or_light_ink(writing, method):
    for page in (photographed(writing), 255 - photographed(writing)):
        assert f_measure(binarize(page, method), writing < 128) > 88


@pytest.mark.parametrize("zoom", [0.7, 1, 4])
def test_the_default_sees_through_a_shadow_at_any_scale(writing, zoom):
    page = shadowed(cv2.resize(photographed(writing), None, fx=zoom, fy=zoom))
    assert f_measure(binarize(page), writing < 128) > 88
    assert f_measure(binarize(page, "otsu"), writing < 128) < 50


def test_a_dark_desk_is_not_ink(writing):
    page = np.pad(photographed(writing), 80, constant_values=25)
    assert f_measure(binarize(page), np.pad(writing < 128, 80)) > 88


def test_blurred_writing_from_the_back_is_left_out(writing):
    back = 213 * (0.45 + 0.55 * cv2.GaussianBlur(writing[:, ::-1].copy(), (0, 0), 2.5) / 255)
    page = np.hstack([photographed(writing), back.astype(np.uint8)])
    front, behind = np.hsplit(binarize(page), 2)
    assert f_measure(front, writing < 128) > 88 and not behind.any()


def test_a_second_paler_pen_is_kept(writing):
    pale = 213 - (213 - photographed(writing)) // 3
    assert (
        f_measure(binarize(np.hstack([photographed(writing), pale])), np.tile(writing < 128, 2))
        > 88
    )


@pytest.mark.parametrize(("level", "noise"), [(255, 0), (0, 0), (250, 6), (190, 3), (10, 4)])
@pytest.mark.parametrize("shade", [1, 0.4])
def test_a_blank_page_stays_blank(level, noise, shade):
    page = level * np.linspace(shade, 1, 500) + np.random.default_rng(0).normal(
        0, noise, (400, 500)
    )
    assert binarize(page.clip(0, 255).astype(np.uint8)).mean() < 1e-4


@pytest.mark.parametrize("shape", [(1, 1), (1, 70), (70, 1), (3, 3)])
@pytest.mark.parametrize("method", THRESHOLDS)
def test_tiny_pictures(shape, method):
    page = np.random.default_rng(0).integers(0, 256, shape, np.uint8)
    assert binarize(page, method).shape == shape


def test_the_named_thresholds_are_the_published_ones(writing):
    from skimage.filters import threshold_otsu, threshold_sauvola

    page = shadowed(np.tile(photographed(writing), (3, 1)))
    assert np.array_equal(mean_deviation(page), page < page.mean() - page.std())
    assert np.array_equal(otsu(page), page <= threshold_otsu(page))
    assert np.mean(sauvola(page) != (page < threshold_sauvola(page, 51, 0.2, 128))) < 1e-4


def test_the_default_reaches_its_target_on_dibco(data):
    scores = [
        f_measure(
            binarize(read(path)), read(path.with_name(path.name.replace("source", "target"))) < 128
        )
        for path in (data / "binarization").glob("*_source.png")
    ]
    assert len(scores) == 30 and np.mean(scores) >= 88


def test_crowded_palm_leaves_keep_their_writing(data):
    shares = [binarize(read(path)).mean() for path in (data / "pages/grantha").glob("*.jpg")]
    assert len(shares) == 4 and all(0.08 < share < 0.25 for share in shares)


def test_the_command_loses_no_page_and_replaces_only_its_own(writing, tmp_path, command):
    image, out = Image.fromarray(writing), tmp_path / "scans"
    (out / "more").mkdir(parents=True)
    for name in ("കത്ത്.png", "കത്ത്.bmp", "more/കത്ത്.png", "കത്ത്-2.gif"):
        image.save(out / name)
    image.save(out / "fax.tif", save_all=True, append_images=[image])
    (out / "empty.jpg").touch()
    before = {path: path.read_bytes() for path in out.rglob("*.*")}

    code, records, err = command("binarize", out, "--out", out, "--jobs", 1)
    written = {record["outputs"][0] for record in records if record["status"] == "ok"}
    assert code == 3 and "empty.jpg: the file is empty" in err
    assert len(written) == 6 and {str(out / "fax-page-2.png"), str(out / "കത്ത്-2.png")} < written
    assert all(np.array_equal(Image.open(path), writing) for path in written)
    assert all(path.read_bytes() == content for path, content in before.items())
    assert command("binarize", out, "--out", out, "--jobs", 1)[1] == records


def test_an_unknown_method_is_a_wrong_call(tmp_path, command):
    code, _, err = command("binarize", tmp_path, "--out", tmp_path / "out", "--method", "best")
    assert code == 2 and "sauvola" in err
