"""Keep this release's files for later ones to open: python -m tests.release.make_fixtures NAME

Run it when a format gains a version. A folder that a release has made is never made again.
All the writing is synthetic.
"""

import os
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
from PIL import Image

from casefiles import Arrow, ChartRow, Cutting, Lab, Observation, Transparency
from casefiles.store.serial import to_json
from forensic import Instructions
from forensic.synthetic import DPI, synthetic_page
from recognition import Ink, InkModel, LetterModel, write_ink
from recognition.ink.drawing import draw_strokes
from recognition.ink.recognisers import METHODS

FIXTURES = Path(__file__).parent / "fixtures"
CASE = "1/2026"
_ALONG = np.linspace(0, 1, 40)
_SHAPES = {
    "ഠ": (np.cos(2 * np.pi * _ALONG), np.sin(2 * np.pi * _ALONG)),
    "റ": (-np.cos(np.pi * _ALONG), 1 - 2 * np.sin(np.pi * _ALONG)),
    "w": (2 * _ALONG - 1, np.interp(_ALONG, np.linspace(0, 1, 5), [-1, 1, -1, 1, -1])),
}


def symbols(copies, seed):
    rng, made = np.random.default_rng(seed), []
    for label, shape in _SHAPES.items():
        for copy in range(copies):
            points = np.transpose(shape) @ (np.eye(2) + rng.normal(0, 0.04, (2, 2))) * 40 + 64
            stroke = np.column_stack([points, _ALONG]).round(2)
            made.append(Ink((stroke,), label, f"synthetic-{copy % 2}", 254))
    return made


def picture(ink):
    return draw_strokes(ink.strokes, (128, 128), 4)


def save_page(path, writer, seed):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(synthetic_page(writer, seed, 4) > 150).save(path, dpi=(DPI, DPI))


def save_population(folder):
    for writer in range(10):
        for page in (1, 2):
            save_page(folder / f"synthetic-{writer}" / f"{page}.png", 6 + writer, 4 * writer + page)


def make_lab(out):
    """File names are relative, and the account is a stand-in, so nothing names this machine."""
    os.environ["LOGNAME"] = "examiner"
    with TemporaryDirectory() as scratch, chdir(scratch):
        lab = Lab("lab", jobs=1)
        lab.mark_synthetic()
        for writer, name in enumerate(("പമ്പ", "007", "Nila", "Kabani")):
            save_page(Path("known", name, "1.png"), writer, 0)
        save_page(Path("questioned.png"), 0, 3)
        save_page(Path("specimen.png"), 1, 1)
        save_page(Path("mistake.png"), 2, 1)
        save_population(Path("reference"))
        lab.enroll("known")
        lab.rename("Nila", "നിള")
        lab.withdraw("Kabani", reason="Wrong folder")
        lab.calibrate("reference")
        lab.cases.new(CASE, examiner="Examiner", request="Who wrote Q1?")
        lab.cases.edit(CASE, reviewer="Reviewer")
        lab.cases.add(CASE, "questioned.png", description="Synthetic", region=(0, 0, 1790, 500))
        lab.cases.add(CASE, "specimen.png", writer="Suspect", original=False, date="2026-01-02")
        lab.cases.add(CASE, "mistake.png")
        lab.cases.withdraw(CASE, "Q2", reason="Another case's")
        lab.cases.examine(CASE, identify=True)
        lab.cases.examine(CASE, writers=["പമ്പ"])
        lab.cases.set_opinion(CASE, "Synthetic writing supports no opinion. കൈപ്പട")
        add_examiners_work(lab)
        shutil.copytree("lab", out / "lab", ignore=shutil.ignore_patterns("cache"))
        held = {"writers": lab.writers(), "case": lab.cases.get(CASE), "verified": lab.verify()}
        (out / "lab.json").write_bytes(to_json(held).encode())


def add_examiners_work(lab):
    """One of everything that format 2 added to a case and to the lab."""
    cases, heading = lab.cases, [(0, 0), (400, 0), (400, 60), (0, 60)]
    lab.settings.set_letterhead("Synthetic lab", "First line\nSecond line", "mistake.png")
    lab.settings.set_conclusion_scale(["Same hand", "Cannot say", "Other hand"])
    lab.instruct(cases.get(CASE).exhibits[0], Instructions(erase=[heading], turn=0), reason="Test")
    lab.instruct(lab.pages("007")[0], Instructions(restore=[heading], flip=False))
    cases.edit(CASE, authority="A court", crime_number="2/2026", qualifications="None")
    cases.correct(CASE, "K1", label="K9", seals="One, intact", reason="A slip")
    cases.items.mark(CASE, "Q1", outline=[(0, 0), (1790, 0), (1790, 500), (0, 480)])
    cases.items.mark(CASE, "K9", region=(0, 0, 1790, 500), role="specimen")
    cases.examine(CASE)
    pair = cases.charts.suggested(CASE, 3, "Suspect")[0]
    cases.charts.decide(CASE, pair.questioned, pair.known, False)
    cases.table.set_scale(CASE, "K9", points=[(0, 0), (600, 0)], length_mm=50)
    cases.table.measure(CASE, "K9", points=[(100, 100), (220, 100)], label="A word")
    cuttings = [Cutting((100, 100, 200, 90), item=label) for label in ("Q1", "S1")]
    laid = [Transparency(cuttings[0]), Transparency(cuttings[1], opacity=0.5, tint="red")]
    cases.table.keep_view(CASE, "Overlay", laid, overlaid=True)
    seen = Observation("difference", "ചരിവ്", [Arrow(0, (110, 110), (180, 150))])
    cases.charts.put(CASE, "Forms", [ChartRow("First word", cuttings, [seen])])
    cases.conclude(CASE, "Who wrote Q1?", "Cannot say", reasons="The writing is synthetic.")
    cases.review(CASE, agrees=True)


def make_models(out):
    samples, others = symbols(6, 0), symbols(1, 1)
    for suffix in ("jsonl", "inkml", "unipen"):
        write_ink(others, out / f"symbols.{suffix}")
    settings = out / "settings.toml"
    settings.write_bytes(b"points = 20\nmap_nodes = 16\nmap_iterations = 20\n")
    for method in METHODS:
        if method == "auto":
            model = InkModel.train(samples[:12]).taught(samples[12:])
        else:
            model = InkModel.train(samples, method, settings)
        model.save(out / "models" / f"ink-{method}.model")
    samples = symbols(20, 0)
    for method in ("auto", "elm", "os-elm", "dagsvm"):
        # A narrow hidden layer keeps the default method's file small.
        with patch("recognition.letters.auto._HIDDEN", 16):
            model = LetterModel.train([*map(picture, samples)], [s.label for s in samples], method)
        model.save(out / "models" / f"letters-{method}.model")


if __name__ == "__main__":
    folder = (FIXTURES / sys.argv[1]).absolute()
    folder.mkdir(parents=True)
    make_lab(folder)
    make_models(folder)
