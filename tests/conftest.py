import os
from pathlib import Path

import pytest

SHARED_DATA = Path(os.environ.get("KAIPPADA_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of public data sets, which is not part of the project."""
    if not SHARED_DATA.is_dir():
        pytest.skip(f"the public data sets are not at {SHARED_DATA}; set KAIPPADA_DATA")
    return SHARED_DATA
