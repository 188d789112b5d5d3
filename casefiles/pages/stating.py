"""Requests for a kind of writing that cannot be told from a file, and so must be stated."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from casefiles.batch import Inputs, Source
from casefiles.batch.sources import each_input
from casefiles.pages.processing import Request
from forensic.kinds import KINDS, get_kind


def stated_kind(requests: Iterable[Request]) -> str | None:
    return next((each.kind for each in requests if each.kind), None)


def of_kind(requests: Iterable[Request], kind: str | None) -> list[Request]:
    """The requests, each for this kind if one is given."""
    name = None if kind is None else get_kind(kind).name
    return [replace(each, kind=each.kind or name) for each in requests]


def read_like(requests: Iterable[Request], kind: str) -> list[Request]:
    """Whatever is set against signatures is read as a signature."""
    return of_kind(requests, kind if KINDS[kind].by_specimens else None)


def without_simulations(requests: Iterable[Request], inputs: Inputs) -> list[Request]:
    """Refuse, as known writing, the simulations that were only found by searching a folder."""
    named = [each.name if isinstance(each, Source) else str(each) for each in each_input(inputs)]

    def checked(request: Request) -> Request:
        name, kind = request.source.name, KINDS.get(request.kind or "")
        if not kind or not kind.is_simulation(name):
            return request
        inside = (each for each in map(Path, named) if Path(name).is_relative_to(each))
        if any(not kind.is_simulation(str(Path(name).relative_to(each))) for each in inside):
            return request
        problem = f"{name}: its folder says that it is a simulation. Give only the genuine folder."
        return replace(request, source=replace(request.source, problem=problem))

    return [checked(each) for each in requests]
