"""Likelihood ratios and the open-set test on English writers whom the calibration never saw.

python -m benchmarks.evidence

The writers are dealt into two halves. Each half calibrates for the other.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from casefiles.batch import run_batch
from forensic.cleaning import prepare
from forensic.evidence import Calibration, ReferencePage, calibrate, describe_reference
from forensic.evidence.performance import performance
from forensic.loading import read_file, read_page
from forensic.methods import get_method
from forensic.methods.protocol import Entry, Known
from forensic.validation.conditions import CONDITIONS
from training.data import DATA

Described = dict[Path, tuple[ReferencePage, Entry | None]]


def describe(path: Path) -> tuple[ReferencePage, Entry | None]:
    """The page, and for a questioned page one line of it that is cleaned and scaled on its own."""
    method, page = get_method(), read_page(read_file(path), path.name)
    line = method.describe(prepare(CONDITIONS["line"](page))) if _is_questioned(path) else None
    return describe_reference(prepare(page), method), line


def _is_questioned(path: Path) -> bool:
    return path.parts[-3] == "questioned"


def trials(
    calibration: Calibration, pages: Described, writers: set[str]
) -> Iterator[tuple[str, bool, float]]:
    """What was tried, whether the writer was the true one, and the outcome."""
    own = [path for path in pages if path.parent.name in writers]
    known = {path.parent.name: pages[path][0].whole for path in own if not _is_questioned(path)}
    for path in filter(_is_questioned, own):
        (reference, line), truth = pages[path], path.parent.name
        for writer, entry in known.items():
            for kind, asked in (("page", reference.whole), ("line", line)):
                assert asked is not None
                yield kind, writer == truth, calibration.weigh(asked, [entry]).log10_lr or 0.0
        for enrolled in (known, {name: e for name, e in known.items() if name != truth}):
            lab = Known.of(list(enrolled.values()), list(enrolled))
            best = lab.writers[get_method().fit(lab).scores([reference.whole]).argmax()]
            fits = calibration.fits(
                calibration.weigh(reference.whole, [known[best]]), len(enrolled)
            )
            yield "named", truth in enrolled, fits and (best == truth or truth not in enrolled)


def main() -> None:
    from benchmarks.evidence import describe  # Workers cannot import __main__.

    paths = sorted((DATA / "pages" / "english").glob("*/*/*.png"))
    pages: Described = {
        path: found for path, found in run_batch(describe, paths) if isinstance(found, tuple)
    }
    paired = sorted({path.parent.name for path in paths if _is_questioned(path)})
    everyone = paired + sorted({path.parent.name for path in paths} - set(paired))
    halves = set(everyone[0::2]), set(everyone[1::2])
    populations = {
        "all pages": list(pages),
        "writers with two pages": [path for path in pages if path.parent.name in paired],
        "one page a writer": [path for path in pages if not _is_questioned(path)],
    }
    for name, usable in populations.items():
        outcomes = []
        for reference, tested in (halves, halves[::-1]):
            chosen = [path for path in usable if path.parent.name in reference]
            calibration = calibrate(
                [pages[path][0] for path in chosen],
                [path.parent.name for path in chosen],
                [path.name for path in chosen],
                get_method(),
            )
            outcomes += list(trials(calibration, pages, tested))
        kinds, same, values = map(np.array, zip(*outcomes, strict=True))
        print(f"Calibrated on {name} ({len(calibration.writers)} writers):")
        for kind in ("page", "line"):
            found = performance(values[(kinds == kind) & same], values[(kinds == kind) & ~same])
            print(f"  {kind}: {found}")
        named, alarms = (values[(kinds == "named") & side].mean() for side in (same, ~same))
        print(f"  true writers named {named:.1%}, false alarms {alarms:.1%}", flush=True)


if __name__ == "__main__":
    main()
