"""Cases: their exhibits, examinations, opinion and report."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from fastapi import APIRouter, Response
from pydantic import Field

from casefiles.workbench.bench import Bench, TheBench
from casefiles.workbench.jobs import Job
from casefiles.workbench.routes.messages import Body, Box, File, answer, started
from recognition.support.errors import UsageError

router = APIRouter(prefix="/cases")


class OfCase(Body):
    """Its other keys are the arguments of the `Cases` method that the route is named after."""

    case: str

    def arguments(self) -> dict[str, Any]:
        return self.model_dump(exclude={"case", "files"}, exclude_unset=True)


class Particulars(OfCase):
    examiner: str
    reviewer: str = ""
    request: str = ""


class Exhibits(OfCase):
    files: list[File] = Field(min_length=1)
    writer: str | None = None
    label: str | None = None
    description: str = ""
    original: bool | None = None
    source: str = ""
    date: str = ""
    region: Box | None = None


class Withdrawal(OfCase):
    label: str
    reason: str = ""


class Examining(OfCase):
    exhibits: tuple[str, ...] = ()
    writers: tuple[str, ...] = ()
    identify: bool = False
    top: int = 10
    method: str = "auto"
    classifier: str | None = None
    threshold: float | None = None
    region: Box | None = None
    page: int | None = None


class Opinion(OfCase):
    opinion: str


class Printing(OfCase):
    paper: Literal["a4", "letter"] | None = None


@router.get("")
def cases(bench: TheBench) -> Response:
    keys = ("number", "examiner", "request", "opened_at", "changed_at")
    return answer(
        [
            {key: getattr(case, key) for key in keys}
            | {"exhibits": len(case.exhibits), "examinations": len(case.examinations)}
            | {"has_opinion": bool(case.opinion)}
            for case in bench.lab.cases.all()
        ]
    )


@router.get("/show")
def show(bench: TheBench, case: str) -> Response:
    return answer(bench.lab.cases.get(case))


@router.get("/explain")
def explain(
    bench: TheBench, case: str, examination: int, writer: str, questioned: int = 0
) -> Response:
    for made in bench.lab.cases.get(case).examinations:
        if made.number == examination:
            return answer(bench.renderer.explain(made, questioned, writer))
    raise UsageError(f"Case '{case}' has no examination {examination}. Choose another.")


@router.post("/new")
def new(bench: TheBench, body: Particulars) -> Response:
    return answer(bench.lab.cases.new(body.case, **body.arguments()))


@router.post("/edit")
def edit(bench: TheBench, body: Particulars) -> Response:
    return answer(bench.lab.cases.edit(body.case, **body.arguments()))


@router.post("/add")
def add(bench: TheBench, body: Exhibits) -> Response:
    def work(job: Job) -> None:
        files = [bench.uploads.source(file.name, file.sha256) for file in body.files]
        job.pages += bench.lab.cases.add(
            body.case, files, **body.arguments(), progress=job.progress
        )

    return started(bench, "Adding exhibits", work)


@router.post("/withdraw")
def withdraw(bench: TheBench, body: Withdrawal) -> Response:
    return answer(bench.lab.cases.withdraw(body.case, **body.arguments()))


@router.post("/examine")
def examine(bench: TheBench, body: Examining) -> Response:
    return started(
        bench,
        "Examining",
        lambda job: bench.lab.cases.examine(body.case, **body.arguments(), progress=job.progress),
    )


@router.post("/opinion")
def opinion(bench: TheBench, body: Opinion) -> Response:
    return answer(bench.lab.cases.set_opinion(body.case, body.opinion))


@router.post("/report")
def report(bench: TheBench, body: Printing) -> Response:
    work = _into_tray(bench, bench.lab.cases.report, body, "report.pdf")
    return started(bench, "Writing the report", work)


@router.post("/export")
def export(bench: TheBench, body: Printing) -> Response:
    work = _into_tray(bench, bench.lab.cases.export, body, "export.zip")
    return started(bench, "Writing the export", work)


def _into_tray(
    bench: Bench, write: Callable[..., tuple[str, ...]], body: Printing, name: str
) -> Callable[[Job], dict[str, Any]]:
    def work(job: Job) -> dict[str, Any]:
        with bench.printing, tempfile.TemporaryDirectory(prefix="kaippada-") as folder:
            warnings = write(body.case, Path(folder, name), paper=body.paper)
            job.progress(1, 1)
            return {
                "sha256": bench.uploads.put(Path(folder, name).read_bytes()),
                "warnings": warnings,
            }

    return work
