import json

import cv2
import numpy as np
import pytest

from casefiles.cli import main
from recognition.fonts import font_for, render


@pytest.fixture(scope="session")
def writing():
    """Black strokes on white, the same under no turn or mirror."""
    page = np.full((240, 400), 255, np.uint8)
    rng = np.random.default_rng(0)
    for y in range(40, 200, 45):
        for x in range(25, 300 + y // 3, 38):
            end = int(rng.integers(200, 340))
            cv2.ellipse(page, (x, y), (12, 14), int(rng.integers(360)), 0, end, 0, 3)
    page.flags.writeable = False
    return page


@pytest.fixture
def command(capsys):
    """Run the command line with --json: its exit code, records and messages."""

    def call(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([*map(str, arguments), "--json"])
        out, err = capsys.readouterr()
        return ended.value.code, [json.loads(line) for line in out.splitlines()], err

    return call


@pytest.fixture(scope="session")
def drawn():
    """Synthetic letters: so many slanted prints of each label, and their labels."""

    def draw(labels, copies=1, seed=0):
        rng, pictures = np.random.default_rng(seed), []
        for label in labels:
            plain = render(label, font_for(label), 80, margin=14)
            for _ in range(copies):
                slant = np.eye(2, 3) + rng.normal(0, 0.03, (2, 3))
                pictures.append(cv2.warpAffine(plain, slant, plain.shape[::-1], borderValue=255))
        return pictures, [label for label in labels for _ in range(copies)]

    return draw
