"""The lab as a whole: its calibration, its audit log and its collection form."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from casefiles.installation import version
from casefiles.workbench.bench import TheBench
from casefiles.workbench.guard import MAX_FILE_BYTES
from casefiles.workbench.routes.messages import (
    Body,
    WritersFiles,
    answer,
    by_writer,
    download,
    started,
)
from forensic.methods import METHODS
from recognition.support.errors import UsageError

router = APIRouter(prefix="/lab")


class Population(Body):
    files: WritersFiles | None = None


@router.get("")
def about(bench: TheBench) -> Response:
    return answer(
        {
            "synthetic": bench.lab.synthetic,
            "folder": str(bench.lab.folder),
            "release": version(),
            "methods": list(METHODS),
            "max_file_bytes": MAX_FILE_BYTES,
        }
    )


@router.get("/calibration")
def calibration(bench: TheBench) -> Response:
    return answer(bench.lab.calibration())


@router.get("/tippett")
def tippett(bench: TheBench) -> Response:
    from casefiles.reports.plots import tippett_plot

    if record := bench.lab.calibration():
        with bench.printing:
            return Response(tippett_plot(record), media_type="image/png")
    raise UsageError("This lab is not calibrated, so there is no plot. Calibrate it first.")


@router.post("/calibrate")
def calibrate(bench: TheBench, body: Population) -> Response:
    population = by_writer(bench, body.files) if body.files else None
    return started(
        bench, "Calibrating", lambda job: bench.lab.calibrate(population, progress=job.progress)
    )


@router.get("/audit")
def audit(
    bench: TheBench, case: str | None = None, last: Annotated[int, Query(ge=1)] = 200
) -> Response:
    return answer(bench.lab.audit_log(case)[-last:])


@router.post("/verify")
def verify(bench: TheBench) -> Response:
    return started(bench, "Verifying", lambda job: bench.lab.verify(progress=job.progress))


@router.get("/form")
def form(bench: TheBench, paper: Literal["a4", "letter"] | None = None) -> Response:
    from casefiles.reports import collection_form

    with bench.printing:
        made = collection_form(templates=bench.lab.folder / "templates", paper=paper)
    return download(made.pdf, "application/pdf")
