"""A questioned signature among a signer's specimens, as the browser shows it. Run in a worker."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from casefiles.explaining.subject import Subject, known_pages
from casefiles.pages.cuttings import png
from casefiles.pages.processing import page_name
from casefiles.records import Case, Examination, Originals, PageResult
from casefiles.workbench.pictures import data_address
from forensic.kinds import KINDS
from recognition.support.errors import InputError, UsageError


@dataclass(frozen=True)
class SignatureTask:
    """`files` are by SHA-256."""

    name: str
    examination: Examination
    page: PageResult
    writer: str
    files: Mapping[str, bytes]

    @classmethod
    def in_case(
        cls, case: Case, examination: int, questioned: int, writer: str, read: Originals
    ) -> "SignatureTask":
        page = Subject.in_case(case, examination, questioned, writer).questioned
        if not KINDS[page.kind].shown_among_known:
            raise UsageError(f"{page_name(page)} was not examined as a signature.")
        made = case.examinations[examination - 1]
        pages = [page, *known_pages(made, page, writer)]
        for found in filter(None, (each.specimens for each in page.comparisons)):
            if found.copy_of_questioned is not None:
                pages.append(made.questioned[found.copy_of_questioned])
        files = {sha256: read(sha256) for sha256 in {each.sha256 or "" for each in pages}}
        return cls(page_name(page), made, page, writer, files)


def show_signature(task: SignatureTask) -> dict[str, Any]:
    """Pictures are data addresses. `tiles` has the questioned signature, then the `specimens`."""
    from casefiles.explaining.explainer import Explainer
    from casefiles.explaining.signatures import view_signature

    def fail(page: PageResult, error: InputError) -> NoReturn:
        raise error

    explainer = Explainer(task.files.__getitem__, fail)
    view = view_signature(explainer, task.examination, task.page, task.writer)
    if view is None:
        raise InputError(f"'{task.writer}' has no specimen that was made as {task.name} was.")
    found = view.explanation
    plots = {name: getattr(found, name) for name in ("range_plot", "along_path", "over_time")}
    return {
        "specimens": view.specimens,
        "misfits": view.misfits,
        "nearest": found.nearest,
        "twin": view.twin,
        "tiles": [data_address(png(tile)) for tile in found.tiles],
        "width_mm": found.mm_per_pixel and found.mm_per_pixel * found.tiles[0].shape[1],
        "overlay": data_address(png(found.overlay)),
        "overlap": found.overlap,
        "departure": None if found.departure is None else data_address(png(found.departure)),
        "aspects": [{**vars(row), "beyond": row.beyond} for row in found.aspects],
        **{name: plot and data_address(plot) for name, plot in plots.items()},
    }
