"""The default method."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.methods.protocol import Entry, Known, Scorer
from forensic.page import Writing
from recognition.arrays import Array


@dataclass(frozen=True)
class Auto:
    classifier: str | None = None
    name: str = "auto"
    model_id: str = "hinge-1"

    def describe(self, writing: Writing) -> Entry:
        contours = cv2.findContours(writing.ink.view(np.uint8), cv2.RETR_LIST, 1)[0]
        points = np.concatenate(contours)[:, 0]
        tables = []
        for leg in (3, 5, 8, 12):
            ahead, behind = (np.roll(points, shift, 0) - points for shift in (-leg, leg))
            a, b = ((np.arctan2(*v.T) / np.pi * 8 + 16.5).astype(int) % 16 for v in (ahead, behind))
            tables.append(np.bincount(a * 16 + b, minlength=256) / len(points))
        vector = np.sqrt(np.concatenate(tables) / 4).astype(np.float32)
        return Entry(vector, np.empty((0, len(vector)), np.float32), writing.amount)

    def fit(self, known: Known) -> Scorer:
        return _Nearest(known)


@dataclass(frozen=True)
class _Nearest:
    known: Known

    def scores(self, questioned: Sequence[Entry]) -> Array:
        by_page = self.known.vectors @ np.stack([entry.vector for entry in questioned]).T
        by_writer = np.zeros((len(self.known.writers), len(questioned)))
        np.maximum.at(by_writer, self.known.owners, by_page)
        return by_writer.T
