"""What the templates are given of a grouping, and the report of one made outside a case."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from casefiles.installation import version
from casefiles.records import Grouping, Originals
from casefiles.reports.contents import contents
from casefiles.reports.illustrations import Illustrator
from casefiles.reports.letterhead import Stationery
from casefiles.reports.matrix_plot import matrix_plot
from casefiles.reports.pdf.document import Properties
from casefiles.reports.pdf.style import read_style
from casefiles.reports.phrases import short_names
from casefiles.reports.pictures import plot_picture
from casefiles.reports.plots import tippett_plot
from casefiles.reports.rendering import Report, render
from casefiles.work_records import Letterhead

_MOST_STRIPS = 80


@dataclass(frozen=True)
class Series:
    """`strips` names a picture of one line of some pages, by place. `superseded_by` is an id."""

    record: Grouping
    matrix: str | None
    strips: dict[int, str | None]
    superseded_by: int | None = None


def with_series(
    values: dict[str, Any], groupings: Sequence[Grouping], illustrator: Illustrator
) -> dict[str, Any]:
    """The report's values, with the groupings and the calibrations and files that they rest on."""
    latest = {_question(each): each for each in groupings}
    series = [
        _illustrated(each, illustrator)
        if latest[_question(each)] is each
        else Series(each, None, {}, latest[_question(each)].id)
        for each in groupings
    ]
    pages = [page for each in groupings for page in each.pages]
    described = {record.id for record, _ in values["calibrations"]}
    used = {r.id: r for each in latest.values() for r in each.calibrations if r.id not in described}
    plots = [(each, illustrator.add(plot_picture(tippett_plot(each)))) for each in used.values()]
    listed = {each["sha256"] for each in values["files"]}
    files = {
        (page.sha256, page.file): {
            "file": page.file,
            "sha256": page.sha256,
            "role": "known" if page.writer else "questioned",
            "label": None,
            "size": None,
        }
        for page in pages
        if page.sha256 and page.sha256 not in listed
    }
    return values | {
        "series": series,
        "synthetic": values["synthetic"] or any(each.synthetic for each in groupings),
        "calibrations": [*values["calibrations"], *plots],
        "conditions_used": {
            *values["conditions_used"],
            *(c for e in groupings for c in e.conditions),
        },
        "short_names": short_names({*values["short_names"], *(page.file for page in pages)}),
        "files": [*values["files"], *files.values()],
    }


def render_series(
    grouping: Grouping,
    read_original: Originals,
    templates: Path | None,
    paper: str | None,
    letterhead: Letterhead | None,
) -> Report:
    stationery, illustrator = Stationery.of(letterhead, read_original), Illustrator(read_original)
    files = stationery.templates(templates)
    style = read_style(files.layers("style.toml"), paper)
    values = with_series(contents((), None, style, illustrator), [grouping], illustrator)
    values |= {"audit_head": grouping.audit_head, "release": version()}
    values["letterhead"], properties = stationery.letterhead, Properties(f"kaippada {version()}")
    images = illustrator.images | stationery.images
    report = render(files, "group-report.xml", values, style, properties, images)
    return Report(report.pdf, (*illustrator.warnings, *report.warnings))


def _question(grouping: Grouping) -> object:
    """A writer's specimens are one question, however many; a series is known by its pages."""
    return grouping.writer or frozenset((p.sha256, p.page, p.region) for p in grouping.pages)


def _illustrated(grouping: Grouping, illustrator: Illustrator) -> Series:
    matrix = illustrator.add(plot_picture(matrix_plot(grouping))) if grouping.order[1:] else None
    shown = grouping.order[:_MOST_STRIPS]
    return Series(grouping, matrix, {at: illustrator.strip(grouping.pages[at]) for at in shown})
