"""The examinations whose results are pinned in golden/results.json, by the public API alone.

All the writing is synthetic. The inputs are stored files, so no result depends on a font or on the
code that drew them, and the labs were made and calibrated by release 0.1.0 (format 2).
"""

import csv
import io
import json
import shutil
from contextlib import redirect_stdout, suppress
from pathlib import Path

from casefiles.cli import main
from kaippada import Lab

GOLDEN = Path(__file__).parent / "golden"
INPUTS = GOLDEN / "inputs"
FORMAT_2 = Path(__file__).parent / "fixtures" / "format-2" / "lab"
PAGE_WRITERS = ["പമ്പ", "നിള"]
RELEASED = "vlad-hinge"  # What the release called "auto".
CHEQUE = (1242, 480, 748, 330)
_SPECIMEN_FIELDS = (
    "medium", "used", "nearest", "position", "low", "high", "misfits", "aspects", "overlap",
    "copy_of_known", "copy_of_questioned", "log10_lr_other_signers",
)  # fmt: skip


def kept_lab(name, folder):
    """A copy of a lab that the release made and calibrated."""
    if name == "format-2":
        shutil.copytree(FORMAT_2, folder / name)
    else:
        shutil.unpack_archive(GOLDEN / f"{name}-lab.zip", folder / name)
    return Lab(folder / name, jobs=1)


def inputs(pattern):
    found = sorted(INPUTS.glob(pattern))
    assert found
    return found


def _comparison(found):
    """Wording may change, so only that a ratio was withheld is kept."""
    specimens = found.specimens and {n: getattr(found.specimens, n) for n in _SPECIMEN_FIELDS}
    return {
        "score": found.score,
        "log10_lr": found.log10_lr,
        "bounded": found.bounded,
        "withheld": bool(found.withheld),
        "duplicate": bool(found.duplicate_of),
        "captures": found.captures,
        "specimens": specimens,
    }


def _pages(*examinations):
    return {
        Path(page.file).name: {
            "status": page.status,
            "amount": page.amount,
            "hands": page.hands,
            "none_fits": page.none_fits,
            "ranking": [[each.writer, each.score] for each in page.candidates],
            "comparisons": {each.writer: _comparison(each) for each in page.comparisons},
        }
        for examination in examinations
        for page in examination.questioned
    }


def signatures_on_paper(folder):
    lab = kept_lab("paper", folder)
    signed = {"writers": ["signer-0"], "kind": "signature"}
    return {
        "compared": _pages(*(lab.compare(each, **signed) for each in inputs("paper-*"))),
        "twins": _pages(lab.compare(inputs("paper-distorted-[12]*"), **signed)),
        "on a cheque": _pages(lab.compare(inputs("cheque.png"), region=CHEQUE, **signed)),
        "ranked": _pages(lab.identify(inputs("paper-genuine*"), kind="signature")),
    }


def signatures_on_a_tablet(folder):
    lab = kept_lab("tablet", folder)
    signed = {"writers": ["signer-0"], "kind": "signature"}
    return {
        "compared": _pages(*(lab.compare(each, **signed) for each in inputs("tablet-*"))),
        "ranked": _pages(lab.identify(inputs("tablet-genuine*"), kind="signature")),
    }


def pen_input(folder):
    lab, asked = kept_lab("pen", folder), inputs("pen-*")
    return {
        "compared": _pages(lab.compare(asked, writers=[each.writer for each in lab.writers()])),
        "ranked": _pages(lab.identify(asked)),
        "ranked by path": _pages(lab.identify(asked, method="pen-path")),
    }


def a_cluttered_page(folder):
    lab, page = kept_lab("format-2", folder), INPUTS / "cluttered.png"
    with redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
        main(["inspect", str(page), "--out", str(folder / "seen"), "--jobs", "1", "--json"])
    seen = json.loads(printed.getvalue())
    return {
        "compared": _pages(lab.compare(page, writers=PAGE_WRITERS)),
        "inspected": {key: seen[key] for key in ("marks", "lines", "words", "hands")},
    }


def cluttered_entry(folder):
    """Pinned in golden/cluttered-entry.npy."""
    lab = Lab(folder / "lab", jobs=1)
    lab.enroll(INPUTS / "cluttered.png", writer="cluttered")
    lab.export_codebook(folder / "entry.csv", method=RELEASED)
    (row,) = csv.DictReader((folder / "entry.csv").read_text(encoding="utf-8-sig").splitlines())
    return [int(value) for name, value in row.items() if name[1:].isdigit()]


def a_calibration_of_format_2(folder):
    lab = kept_lab("format-2", folder)
    # One at a time, since they are all the same writing.
    results = {
        page.stem: _pages(lab.compare(page, writers=PAGE_WRITERS)) for page in inputs("page-*")
    }
    plain, copied = INPUTS / "page-plain.png", INPUTS / "page-photocopy.png"
    known = lab.original(lab.pages("പമ്പ")[0].sha256)
    (folder / "known.png").write_bytes(known)
    return results | {
        "one line": _pages(lab.compare(plain, writers=PAGE_WRITERS, region=(0, 0, 1790, 260))),
        "a known page": _pages(lab.compare(folder / "known.png", writers=PAGE_WRITERS)),
        "two photocopies": _pages(lab.compare(copied, known={"K": inputs("known-photocopy.png")})),
        "ranked": _pages(lab.identify(plain, method=RELEASED)),
    }


SCENES = {
    scene.__name__: scene
    for scene in (
        signatures_on_paper,
        signatures_on_a_tablet,
        pen_input,
        a_cluttered_page,
        a_calibration_of_format_2,
    )
}
