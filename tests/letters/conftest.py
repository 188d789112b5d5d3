import cv2
import numpy as np
import pytest

from recognition.support.fonts import font_for, render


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
