"""The guards, on synthetic writing and through the public surface, so that they are always tested.

The same guards are tried on real pages wherever the public data sets are at hand.
"""

import shutil

import pytest

from kaippada import Lab
from tests.guards.synthetic import page, scan
from tests.release.golden_scenes import kept_lab


@pytest.fixture(scope="session")
def calibrated_on_malayalam(tmp_path_factory):
    lab = kept_lab("format-2", tmp_path_factory.mktemp("guards"))
    # Under a later model the first comparison calibrates again. That should happen only once.
    lab.compare(scan(page(3, 1, 2)), known={"K": scan(page(3, 0, 2))})
    return lab.folder


@pytest.fixture
def lab(calibrated_on_malayalam, tmp_path):
    """Calibrated on ten synthetic writers of Malayalam."""
    return Lab(shutil.copytree(calibrated_on_malayalam, tmp_path / "lab"), jobs=1)
