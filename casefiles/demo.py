"""The main job on synthetic handwriting or signatures, in a lab of its own."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from PIL import Image

from casefiles.batch import Progress
from casefiles.batch.sources import PathName
from casefiles.lab import Lab
from casefiles.records import Examination
from casefiles.store.database import Store, default_folder
from forensic.kinds import DEFAULT_KIND, get_kind
from forensic.kinds.signature import SignatureKind
from forensic.synthetic import DPI, synthetic_page
from forensic.synthetic.signature import cheque, specimen_sheet, synthetic_signature, transferred
from recognition.arrays import Array
from recognition.support.errors import InputError, UsageError
from recognition.support.files import replacing

# Rivers, so that no name is a person's.
WRITERS = ("പെരിയാർ Periyar", "പമ്പ Pamba", "നിള Nila", "കബനി Kabani", "ഭവാനി Bhavani")
_TRUE = 2
TRUE_WRITER = WRITERS[_TRUE]
_REFERENCE_WRITERS = 12
_CASE = "DEMO-1"

CHEQUES_TRUTH = "Q1 was drawn as genuine, Q2 as a simulation, and Q3 is a specimen pasted in."
_SPECIMENS, _REFERENCE_SIGNERS = 6, 10


@dataclass(frozen=True)
class Demonstration:
    """`search` ranks the writers, and `comparison` weighs the first of them."""

    folder: Path
    search: Examination
    comparison: Examination
    report: Path
    warnings: tuple[str, ...]


def run_demo(
    folder: PathName, *, kind: str | None = None, progress: Progress | None = None
) -> Demonstration:
    """Work a whole case on synthetic writing, in a lab of its own.

    Args:
        folder: Where to work. If it holds anything, a new folder is made inside it.
        kind: "signature" for a case of three cheques. Default: a page of running text.
        progress: Called with (done, total). It may raise to stop the work.
    """
    chosen = DEFAULT_KIND if kind is None else get_kind(kind)
    demos = {DEFAULT_KIND.name: _work_pages, SignatureKind.name: _work_cheques}
    if (work := demos.get(chosen.name)) is None:
        raise UsageError(f"There is no demo of {chosen.noun}. Give the kind 'signature', or none.")
    folder = _fresh(Path(folder))
    progress = progress or (lambda done, total: None)
    lab = Lab(folder / "lab")
    lab.mark_synthetic()
    progress(0, 5)
    search, comparison = work(lab, folder, progress)
    progress(4, 5)
    report = folder / "report.pdf"
    warnings = lab.cases.report(_CASE, report)
    return Demonstration(folder, search, comparison, report, warnings)


def _work_pages(lab: Lab, folder: Path, progress: Progress) -> tuple[Examination, Examination]:
    """Enrol a page for each of the writers, calibrate, then search and compare."""
    _draw_pages(folder)
    progress(1, 5)
    lab.enroll([folder / "known"])
    progress(2, 5)
    lab.calibrate(
        folder / "reference",
        script="Malayalam",
        origin="Synthetic writers, drawn by the demo",
        capture=f"Drawn at {DPI} dpi",
    )
    progress(3, 5)
    request = "Which of the enrolled writers, if any, does Q1 point to, and how strongly?"
    lab.cases.new(_CASE, examiner="Demonstration", request=request)
    lab.cases.add(
        _CASE,
        [folder / "questioned.png"],
        label="Q1",
        description="Synthetic Malayalam handwriting",
        source="kaippada demo",
    )
    search = lab.cases.examine(_CASE, identify=True)
    return search, lab.cases.examine(_CASE, writers=[search.questioned[0].candidates[0].writer])


def _fresh(folder: Path) -> Path:
    place = folder.expanduser().resolve()
    own = default_folder().expanduser().resolve()
    if place.is_relative_to(own) or Store(place).database.exists():
        raise UsageError(
            f"{folder}: this is a lab, which the demo leaves alone. Name another folder."
        )
    if place.exists() and not place.is_dir():
        raise UsageError(f"{folder}: this is a file. Name a folder for the demo.")
    try:
        place.mkdir(parents=True, exist_ok=True)
        if not any(place.iterdir()) and not own.is_relative_to(place):
            return folder.expanduser()
        name = next(f"run-{n}" for n in count(2) if not (place / f"run-{n}").exists())
        (place / name).mkdir()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written ({error.strerror}). Name another folder for the demo."
        ) from error
    return folder.expanduser() / name


def _draw_pages(folder: Path) -> None:
    """No two of a writer's pages share a sentence."""
    _save(folder / "questioned.png", synthetic_page(_TRUE, seed=3, lines=7))
    for writer, name in enumerate(WRITERS):
        path = folder / "known" / name / f"known-{writer + 1}.png"
        _save(path, synthetic_page(writer, seed=0, lines=8))
    for number in range(1, _REFERENCE_WRITERS + 1):
        for page in (1, 2):
            path = folder / "reference" / f"synthetic-{number:02}" / f"page-{page}.png"
            _save(path, synthetic_page(len(WRITERS) + number, seed=4 * number + page, lines=4))


def _work_cheques(lab: Lab, folder: Path, progress: Progress) -> tuple[Examination, Examination]:
    """Enrol a sheet for each of the writers, calibrate, then search and compare."""
    for number, name in enumerate(WRITERS):
        specimens = [synthetic_signature(number, seed) for seed in range(_SPECIMENS)]
        _save(folder / "known" / name / f"specimens-{number + 1}.png", specimen_sheet(specimens))
    for number in range(len(WRITERS), len(WRITERS) + _REFERENCE_SIGNERS):
        for origin, seeds in (("genuine", 7), ("simulated", 2)):
            for seed in range(seeds):
                path = folder / "reference" / f"synthetic-{number:02}" / origin / f"{seed + 1}.png"
                _save(path, synthetic_signature(number, seed, origin == "simulated"))
    progress(1, 5)
    lab.enroll([folder / "known"], kind=SignatureKind.name)
    progress(2, 5)
    lab.calibrate(
        folder / "reference",
        origin="Synthetic signers and simulators, drawn by the demo",
        capture=f"Drawn at {DPI} dpi",
        kind=SignatureKind.name,
    )
    progress(3, 5)
    request = "Who is named by the signatures on the three cheques, and is each of them genuine?"
    lab.cases.new(_CASE, examiner="Demonstration", request=request)
    signed = (
        synthetic_signature(_TRUE, _SPECIMENS),
        synthetic_signature(_TRUE, 0, simulated=True),
        transferred(synthetic_signature(_TRUE, 2)),
    )
    for number, signature in enumerate(signed, 1):
        page, region = cheque(signature)
        _save(path := folder / f"cheque-{number}.png", page)
        lab.cases.add(
            _CASE,
            [path],
            label=f"Q{number}",
            region=region,
            kind=SignatureKind.name,
            description="Synthetic cheque",
            source="kaippada demo",
        )
    search = lab.cases.examine(_CASE, exhibits=["Q1"], identify=True)
    return search, lab.cases.examine(_CASE, writers=[search.questioned[0].candidates[0].writer])


def _save(path: Path, grey: Array) -> None:
    with replacing(path) as scratch:
        Image.fromarray(grey).save(scratch, "PNG", dpi=(DPI, DPI), compress_level=1)
