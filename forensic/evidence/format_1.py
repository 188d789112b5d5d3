"""Calibrations of format 1, which kept no pages and measured no simulated captures.

Their ratios stay exactly as they were. What they cover is worked out from their writers' means,
and from the way that photocopying moved the pages of an open collection.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from forensic.evidence.captures import AS_GIVEN
from forensic.evidence.conditions import CLEAN
from forensic.evidence.coverage import with_slack
from forensic.evidence.rules import Rules
from forensic.evidence.typicality import Gauge, Norms, held_out_signs
from forensic.methods.protocol import Calibratable
from recognition.arrays import Array
from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "copying.model"
MODEL_KIND = "photocopy-shift"
_LINES_IN_A_MEAN = 12.0


def upgraded_arrays(
    stored: Mapping[str, Array], method: Calibratable, rules: Rules
) -> dict[str, Array]:
    """The arrays of a format 1 file, under the names that format 2 gives them."""
    means = stored["means"].astype(np.float32)
    writers = np.arange(len(means))
    copying = ModelFile.load(MODEL_PATH, MODEL_KIND).arrays["shift"].astype(np.float32)
    signs = held_out_signs(
        means,
        rules.reliability(np.full(len(means), _LINES_IN_A_MEAN)),
        writers,
        lambda fold: Gauge.of(np.delete(means, fold, axis=0), copying, method),
    )
    domain: dict[str, Array] = vars(Norms.from_long_pages(signs)) | {
        "writers": writers,
        "means": means,
        "limits": with_slack(stored["usual.captures"], rules),
    }
    ratios = {field: stored[f"ratios.{field}"] for field in ("weights", "bounds", "tail")}
    return {"copying": copying} | {
        f"{owner}.{field}": array
        for owner, fields in ((AS_GIVEN, domain), ("+".join(CLEAN), ratios))
        for field, array in fields.items()
    }
