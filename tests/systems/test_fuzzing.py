"""The fuzzer's first trials, so that it stays in working order and what it found stays mended."""

import random
from contextlib import suppress

import pytest

from recognition import KaippadaError
from tests.fuzzing.targets import TARGETS


@pytest.mark.filterwarnings("ignore:This document has . form widget")
@pytest.mark.parametrize(
    ("target", "trials"), [("ink", 500), ("manifest", 200), ("model", 60), ("pdf", 40)]
)
def test_a_spoilt_file_is_refused_or_read_soundly(tmp_path, target, trials):
    read = 0
    for number in range(trials):
        with suppress(KaippadaError):
            TARGETS[target](random.Random(number), tmp_path / "trial")
            read += 1
    assert trials / 10 < read < trials
