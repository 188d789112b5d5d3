"""The enrolled writers."""

from contextlib import closing
from dataclasses import replace

from fastapi import APIRouter, Response

from casefiles.workbench.bench import TheBench
from casefiles.workbench.jobs import Job
from casefiles.workbench.routes.messages import Body, WritersFiles, answer, by_writer, started

router = APIRouter(prefix="/writers")


class Enrolment(Body):
    files: WritersFiles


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
        sources = by_writer(bench, body.files)
        with closing(bench.lab.enrolling(sources, progress=job.progress)) as pages:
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
