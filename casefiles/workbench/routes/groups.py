"""Sorting a series by writer: dropped files, a writer's specimens, or a case's exhibits."""

import tempfile
from pathlib import Path
from typing import Any, Literal

from fastapi import APIRouter, Response

from casefiles.workbench.bench import TheBench
from casefiles.workbench.jobs import Job
from casefiles.workbench.routes.messages import Body, File, OfCase, started

router = APIRouter(prefix="/groups")


class Series(Body):
    files: tuple[File, ...] = ()
    writer: str | None = None
    calibration: str | None = None
    paper: Literal["a4", "letter"] | None = None


class Exhibits(OfCase):
    exhibits: tuple[str, ...] = ()
    writer: str | None = None
    calibration: str | None = None


@router.post("/files")
def group_files(bench: TheBench, body: Series) -> Response:
    """Nothing is kept, so the report and the matrix are made now, and named by their hashes."""
    sources = [bench.uploads.source(each.name, each.sha256) for each in body.files]

    def work(job: Job) -> dict[str, Any]:
        made = bench.lab.group(
            sources, writer=body.writer, calibration=body.calibration, progress=job.progress
        )
        with bench.printing, tempfile.TemporaryDirectory(prefix="kaippada-") as folder:
            report, matrix = Path(folder, "report.pdf"), Path(folder, "matrix.csv")
            warnings = bench.lab.report(made, report, paper=body.paper, uploads=sources)
            bench.lab.export_matrix(made, matrix)
            files = {each.stem: bench.uploads.put(each.read_bytes()) for each in (report, matrix)}
        return {"grouping": made, "warnings": warnings, **files}

    return started(bench, "Grouping", work)


@router.post("/case")
def group_exhibits(bench: TheBench, body: Exhibits) -> Response:
    return started(
        bench,
        "Grouping",
        lambda job: bench.lab.cases.group(body.case, **body.arguments(), progress=job.progress),
    )
