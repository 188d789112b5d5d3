import sys
from pathlib import Path

import numpy as np
import pytest

from recognition import ModelError
from recognition.support import fonts


def test_falls_back_by_character():
    names = [fonts.font_for(char).name for char in "aകሀم"]
    for name, script in zip(
        names, ["Sans Regular", "Malayalam", "Ethiopic", "Arabic"], strict=True
    ):
        assert script in name
    assert fonts.font_for("\u0378") is None


def test_shaping_puts_a_sign_before_its_consonant_and_joins_conjuncts():
    font = fonts.font_for("ക")
    ka = font.shape("ക")[0].id
    assert [glyph.id == ka for glyph in font.shape("കൊ")] == [False, True, False]
    assert len(font.shape("ക്ക")) == 1


def test_rendering_keeps_holes_and_weight():
    ring = fonts.render("o", fonts.font_for("o"), size=100)
    assert ring[len(ring) // 2, ring.shape[1] // 2] == 255 and ring.min() == 0
    bold = fonts.render("o", fonts.font_for("o", weight=700), size=100)
    assert (bold < 128).sum() > 1.3 * (ring < 128).sum()


def test_overlapping_contours_are_filled_and_reversed_ones_cut_out():
    square = np.array([[0, 0], [10, 0], [10, 10], [0, 10.0]])
    assert fonts.fill([square, square + 5], (20, 20)).sum() == 175
    assert fonts.fill([square, square[::-1] * 0.4 + 3], (20, 20)).sum() == 84


@pytest.mark.parametrize(
    ("platform", "folder"),
    [("win32", "W/Fonts"), ("darwin", "/Library/Fonts"), ("linux", "/usr/share/fonts")],
)
def test_knows_each_systems_font_folders(monkeypatch, platform, folder):
    monkeypatch.setenv("WINDIR", "W")
    monkeypatch.delenv("XDG_DATA_DIRS", raising=False)
    assert Path(folder) in fonts.font_folders(platform)


def test_finds_fonts_in_a_named_folder_and_passes_over_broken_ones(tmp_path, monkeypatch):
    (tmp_path / "good.TTF").write_bytes(fonts.font_for("ക").path.read_bytes())
    (tmp_path / "broken.ttf").write_bytes(b"not a font")
    (tmp_path / "empty.otf").touch()
    monkeypatch.setenv("KAIPPADA_FONTS", str(tmp_path))
    found = [font.path.name for font in fonts.system_fonts() if font.path.parent == tmp_path]
    assert found == ["good.TTF"]


def test_missing_bundled_fonts_are_named_with_their_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "manimgx_fonts", None)
    with pytest.raises(ModelError, match=r"manimgx-fonts .* Reinstall"):
        fonts.bundled_fonts.__wrapped__()
