"""Whether a page is of the kind that a calibration was made on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from forensic.methods.protocol import Calibratable, Entry
from forensic.page import Capture
from recognition.arrays import Array

_CAPTURE_SIGNS = (
    ("a much lower resolution", "a much higher resolution"),
    ("a much finer pen", "a much broader pen"),
    ("even light, as from a scanner", "uneven light, as in a photograph"),
)
# Beyond the population's range by this much: in logarithms of resolution and pen, and in shading.
_CAPTURE_SLACK = np.array([0.25, 0.25, 0.1])
_SCRIPT_SLACK = 0.12


@dataclass(frozen=True, eq=False)
class ReferenceRanges:
    """The population's ranges, lowest and highest, of likeness to each script and of capture."""

    scripts: Array
    captures: Array

    @classmethod
    def of(cls, pages: Sequence[Entry], method: Calibratable) -> "ReferenceRanges":
        scripts = method.script_shares(np.stack([page.vector for page in pages]))
        captures = [_measures(page.capture) for page in pages if page.capture] or [np.zeros(3)]
        return cls(*(np.quantile(rows, [0.02, 0.98], axis=0) for rows in (scripts, captures)))

    def differences(self, page: Entry, method: Calibratable) -> Iterator[str]:
        if (
            _beyond(method.script_shares(page.vector[None])[0], self.scripts) > _SCRIPT_SLACK
        ).any():
            yield "another script or style of writing"
        if page.capture is not None:
            beyond = _beyond(_measures(page.capture), self.captures) > _CAPTURE_SLACK[:, None]
            yield from (_CAPTURE_SIGNS[sign][side] for sign, side in np.argwhere(beyond))


def _beyond(values: Array, ranges: Array) -> Array:
    return np.column_stack([ranges[0] - values, values - ranges[1]])


def _measures(capture: Capture) -> Array:
    return np.array([np.log(capture.resolution), np.log(capture.pen_width), capture.shading])
