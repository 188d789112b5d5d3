"""Seeing what the cleaning does with a page, and overruling it."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response
from pydantic import Field

from casefiles.records import PageResult
from casefiles.regions import as_region
from casefiles.workbench.bench import TheBench
from casefiles.workbench.routes.messages import SHA256, Body, Box, Point, answer
from forensic.instructions import Instructions
from forensic.kinds import get_kind
from forensic.page import Region

router = APIRouter(prefix="/pages")


class OfPage(Body):
    sha256: str = Field(pattern=SHA256)
    page: int = Field(1, ge=1)


class Trying(OfPage):
    instructions: dict[str, Any] | None = None
    kind: str | None = None
    region: Box | None = None
    outline: tuple[Point, ...] = ()


class Pointing(OfPage):
    point: tuple[int, int]
    reach: int = Field(5, ge=1, le=10_000)


class Instructing(OfPage):
    name: str = Field(min_length=1, max_length=1000)
    instructions: dict[str, Any] | None
    reason: str = ""


@router.post("/separation")
def separation(bench: TheBench, body: Trying) -> Response:
    """Nothing is kept. Without instructions, those in force are used."""
    instructed = bench.lab.instructions(body.sha256, body.page)
    if body.instructions is not None:
        instructed = Instructions.from_json(body.instructions)
    page = PageResult(
        "This page",
        body.page,
        sha256=body.sha256,
        kind=get_kind(body.kind or bench.renderer.about(body.sha256, body.page).kind).name,
        region=as_region(body.region),
        instructions=replace(instructed, keep=body.outline or None) or None,
    )
    return answer(bench.renderer.separation(page))


@router.post("/ink")
def ink(bench: TheBench, body: Pointing) -> Response:
    reach = min(max(body.reach, 3), 30)
    left, top = (max(0, along - reach) for along in body.point)
    around = Region(left, top, 2 * reach + 1, 2 * reach + 1)
    return answer(bench.renderer.ink_colour(body.sha256, body.page, around))


@router.post("/instruct")
def instruct(bench: TheBench, body: Instructing) -> Response:
    instructed = Instructions.from_json(body.instructions)
    file = bench.uploads.source(body.name, body.sha256)
    bench.lab.instruct(file, instructed, page=body.page, reason=body.reason)
    return answer(instructed.as_json())
