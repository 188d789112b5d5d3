"""The demo's case on signatures: three cheques against a sheet of specimens."""

from pathlib import Path

from PIL import Image

from casefiles.batch import Progress
from casefiles.lab import Lab
from casefiles.records import Examination
from forensic.kinds.signature import SignatureKind
from forensic.synthetic import DPI
from forensic.synthetic.signature import cheque, specimen_sheet, synthetic_signature, transferred
from recognition.arrays import Array
from recognition.support.files import replacing

TRUTH = "Q1 was drawn as genuine, Q2 as a simulation, and Q3 is a specimen pasted in."
KIND = SignatureKind.name
_SPECIMENS, _REFERENCE_SIGNERS = 6, 10


def work_case(
    lab: Lab, folder: Path, case: str, names: tuple[str, ...], signer: int, progress: Progress
) -> tuple[Examination, Examination]:
    """Enrol a sheet for each of the `names`, calibrate, then search and compare."""
    for number, name in enumerate(names):
        specimens = [synthetic_signature(number, seed) for seed in range(_SPECIMENS)]
        _save(folder / "known" / name / f"specimens-{number + 1}.png", specimen_sheet(specimens))
    for number in range(len(names), len(names) + _REFERENCE_SIGNERS):
        for origin, count in (("genuine", 7), ("simulated", 2)):
            for seed in range(count):
                path = folder / "reference" / f"synthetic-{number:02}" / origin / f"{seed + 1}.png"
                _save(path, synthetic_signature(number, seed, origin == "simulated"))
    progress(1, 5)
    lab.enroll([folder / "known"], kind=KIND)
    progress(2, 5)
    lab.calibrate(
        folder / "reference",
        origin="Synthetic signers and simulators, drawn by the demo",
        capture=f"Drawn at {DPI} dpi",
        kind=KIND,
    )
    progress(3, 5)
    request = "Who is named by the signatures on the three cheques, and is each of them genuine?"
    lab.cases.new(case, examiner="Demonstration", request=request)
    signed = (
        synthetic_signature(signer, _SPECIMENS),
        synthetic_signature(signer, 0, simulated=True),
        transferred(synthetic_signature(signer, 2)),
    )
    for number, signature in enumerate(signed, 1):
        page, region = cheque(signature)
        _save(path := folder / f"cheque-{number}.png", page)
        lab.cases.add(
            case,
            [path],
            label=f"Q{number}",
            region=region,
            kind=KIND,
            description="Synthetic cheque",
            source="kaippada demo",
        )
    search = lab.cases.examine(case, exhibits=["Q1"], identify=True)
    return search, lab.cases.examine(case, writers=[search.questioned[0].candidates[0].writer])


def _save(path: Path, grey: Array) -> None:
    with replacing(path) as scratch:
        Image.fromarray(grey).save(scratch, "PNG", dpi=(DPI, DPI), compress_level=1)
