"""Rebuild the way that photocopying moves a page's vector, for calibrations of format 1.

It builds on the reference model, so run `training.reference` first if that changes.
"""

from contextlib import suppress

import numpy as np

from forensic.cleaning import prepare
from forensic.evidence.captures import CAPTURES, DEVICES, PHOTOCOPY, Sheet
from forensic.evidence.running_text import COPYING_KIND, COPYING_PATH
from forensic.loading import read_file, read_page
from forensic.methods.vlad_hinge import VladHinge
from forensic.page import Page
from recognition.modelfile import ModelFile
from recognition.support.errors import UnsuitableError
from training.data import DATA

FITTED_ON = (
    "CSAFE Handwriting Database (Crawford, Ray and Carriquiry 2020), a page of every second "
    "writer, and simulated photocopies of those"
)


def main() -> None:
    method, random, pairs = VladHinge(), np.random.default_rng(0), []
    for number, folder in enumerate(sorted((DATA / "pages" / "csafe").glob("w*"))[::2]):
        path = min(folder.glob("*.png"))
        writing = prepare(page := read_page(read_file(path), path.name))
        copy = CAPTURES[PHOTOCOPY](Sheet.of(page, writing), number % DEVICES, random)
        with suppress(UnsuitableError):
            pairs.append([method.describe(each).vector for each in (writing, prepare(Page(copy)))])
    originals, copies = np.swapaxes(pairs, 0, 1)
    align = method.aligner(originals)
    shift = (align(copies) - align(originals)).mean(axis=0)
    model = ModelFile(COPYING_KIND, FITTED_ON, {}, {"shift": shift.astype(np.float16)})
    model.save(COPYING_PATH)
    print(f"{COPYING_PATH}: {model.id}")


if __name__ == "__main__":
    main()
