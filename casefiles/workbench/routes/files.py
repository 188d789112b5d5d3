"""Uploads, downloads, and pictures of pages."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from starlette.concurrency import run_in_threadpool

from casefiles.workbench.bench import TheBench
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
    found = bench.renderer.page(sha256, page)
    return answer(
        {name: getattr(found, name) for name in ("width", "height", "pages", "kind", "has_pixels")}
    )


@router.get("/{sha256}/{page}/picture")
def picture(bench: TheBench, sha256: Hash, page: PageNumber) -> Response:
    return Response(bench.renderer.page(sha256, page).png, media_type="image/png")


@router.get("/{sha256}/{page}/thumbnail")
def thumbnail(bench: TheBench, sha256: Hash, page: PageNumber) -> Response:
    return Response(bench.renderer.thumbnail(sha256, page).png, media_type="image/png")
