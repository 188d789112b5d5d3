"""Following and stopping long work."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from casefiles.workbench.bench import TheBench
from casefiles.workbench.routes.messages import Body, answer

router = APIRouter(prefix="/jobs")


class OneJob(Body):
    job: int


@router.get("")
async def running(bench: TheBench) -> Response:
    return answer([job.standing(len(job.pages)) for job in bench.jobs.running()])


@router.get("/show")
async def show(bench: TheBench, job: int, since: Annotated[int, Query(ge=0)] = 0) -> Response:
    return answer(bench.jobs.get(job).standing(since))


@router.post("/stop")
async def stop(bench: TheBench, body: OneJob) -> Response:
    job = bench.jobs.get(body.job)
    job.stopping = True
    return answer(job.standing(len(job.pages)))
