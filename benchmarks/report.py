"""What a report costs beside enrolling a page, for one questioned page and for many."""

import tempfile
from functools import partial
from pathlib import Path
from unittest.mock import patch

from benchmarks.timing import cpu_seconds
from casefiles.explaining import explainer
from casefiles.lab import Lab
from training.data import DATA

_WRITERS = 16
_MANY = 30


def main() -> None:
    pages = DATA / "pages" / "english"
    writers = sorted((pages / "questioned").iterdir())[:_WRITERS]
    questioned = sorted((pages / "questioned").rglob("*.png"))[:_MANY]
    with tempfile.TemporaryDirectory() as scratch:
        lab, out = Lab(Path(scratch, "lab"), jobs=1), Path(scratch, "report.pdf")
        known = {writer.name: [pages / "known" / writer.name] for writer in writers}
        per_page = cpu_seconds(partial(lab.enroll, known)) / _WRITERS
        for count in (1, _MANY):
            seconds = cpu_seconds(partial(lab.report, lab.identify(questioned[:count]), out))
            print(
                f"{count} questioned: {seconds:.1f} s of CPU, as much as enrolling "
                f"{seconds / per_page:.0f} pages; {out.stat().st_size / 1e6:.1f} MB"
            )
        lab.cases.new("1", examiner="Examiner", request="Who wrote these?")
        lab.cases.add("1", [min(writer.iterdir()) for writer in writers[:2]])
        lab.cases.examine("1", identify=True)
        lab.cases.examine("1", writers=[writer.name for writer in writers[:2]])
        with patch.object(explainer, "open_page", wraps=explainer.open_page) as opening:
            seconds = cpu_seconds(partial(lab.cases.export, "1", out.with_suffix(".zip")))
        print(
            f"Export of a case: {seconds:.1f} s of CPU, as much as enrolling "
            f"{seconds / per_page:.0f} pages; it cleans {opening.call_count}"
        )


if __name__ == "__main__":
    main()
