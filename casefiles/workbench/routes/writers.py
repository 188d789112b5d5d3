"""The enrolled writers."""

from contextlib import closing
from dataclasses import replace

from fastapi import APIRouter, Response

from casefiles.batch import Source
from casefiles.workbench.bench import TheBench
from casefiles.workbench.jobs import Job
from casefiles.workbench.routes.messages import Body, WritersFiles, answer, by_writer, started
from forensic.kinds import get_kind

router = APIRouter(prefix="/writers")


class Enrolment(Body):
    files: WritersFiles
    kind: str | None = None


class Renaming(Body):
    writer: str
    to: str


class Withdrawal(Body):
    writer: str
    samples: tuple[int, ...] = ()
    reason: str = ""


@router.get("")
def writers(bench: TheBench) -> Response:
    return answer(bench.lab.writers())


@router.get("/show")
def show(bench: TheBench, writer: str) -> Response:
    return answer(bench.lab.pages(writer))


@router.post("/enroll")
def enroll(bench: TheBench, body: Enrolment) -> Response:
    def work(job: Job) -> None:
        sources = {
            writer: [_refusing_simulation(each, body.kind) for each in files]
            for writer, files in by_writer(bench, body.files).items()
        }
        with closing(bench.lab.enrolling(sources, kind=body.kind, progress=job.progress)) as pages:
            for page in pages:
                job.pages.append(replace(page, steps=()))

    return started(bench, "Enrolling", work)


@router.post("/rename")
def rename(bench: TheBench, body: Renaming) -> Response:
    bench.lab.rename(body.writer, body.to)
    return answer(bench.lab.pages(body.to))


@router.post("/withdraw")
def withdraw(bench: TheBench, body: Withdrawal) -> Response:
    return answer(bench.lab.withdraw(body.writer, samples=body.samples, reason=body.reason))


def _refusing_simulation(source: Source, kind: str | None) -> Source:
    """A dropped folder arrives as single files, so the lab cannot see that they were not chosen."""
    if kind and get_kind(kind).is_simulation(source.name):
        problem = "its folder says that it is a simulation, so it is no known writing."
        return replace(source, problem=f"{source.name}: {problem}")
    return source
