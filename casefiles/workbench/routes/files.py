"""Uploads, downloads, and pictures of pages."""

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response
from starlette.concurrency import run_in_threadpool

from casefiles.regions import parse_region
from casefiles.workbench.bench import Bench, TheBench
from casefiles.workbench.routes.messages import SHA256, answer, download

router = APIRouter(prefix="/files")

Hash = Annotated[str, Path(pattern=SHA256)]
PageNumber = Annotated[int, Path(ge=1)]


@router.post("")
async def upload(bench: TheBench, request: Request) -> Response:
    return answer({"sha256": await run_in_threadpool(bench.uploads.put, await request.body())})


@router.get("/{sha256}")
def content(bench: TheBench, sha256: Hash) -> Response:
    return download(bench.uploads.read(sha256))


@router.get("/{sha256}/{page}")
def about_page(bench: TheBench, sha256: Hash, page: PageNumber) -> Response:
    return answer(described(bench, sha256, page))


def described(bench: Bench, sha256: str, page: int) -> dict[str, Any]:
    instructions = bench.lab.instructions(sha256, page)
    return {**asdict(bench.renderer.about(sha256, page)), "instructions": instructions.as_json()}


@router.get("/{sha256}/{page}/original")
def original(bench: TheBench, sha256: Hash, page: PageNumber) -> Response:
    return Response(bench.renderer.whole(sha256, page), media_type="image/bmp")


@router.get("/{sha256}/{page}/cutting")
def cutting(bench: TheBench, sha256: Hash, page: PageNumber, region: str) -> Response:
    picture = bench.renderer.cutting(sha256, page, parse_region(region))
    return Response(picture, media_type="image/png")


@router.get("/{sha256}/{page}/picture")
def picture(bench: TheBench, sha256: Hash, page: PageNumber) -> Response:
    return Response(bench.renderer.page(sha256, page), media_type="image/png")


@router.get("/{sha256}/{page}/thumbnail")
def thumbnail(bench: TheBench, sha256: Hash, page: PageNumber) -> Response:
    return Response(bench.renderer.thumbnail(sha256, page), media_type="image/png")
