"""What the templates are given: the records, with the pictures chosen for them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from casefiles.explaining.subject import identity, known_pages
from casefiles.records import CalibrationRecord, Case, Examination, PageResult
from casefiles.reports.illustrations import Illustration, Illustrator
from casefiles.reports.pdf.style import Style
from casefiles.reports.phrases import short_names
from casefiles.reports.pictures import plot_picture
from casefiles.reports.plots import tippett_plot
from forensic.evidence import BANDS
from forensic.kinds import KINDS
from forensic.methods import METHODS

_STRIPS = 5


@dataclass(frozen=True)
class Finding:
    """A questioned page's result. `strip`, and `strips` by writer, name pictures."""

    page: PageResult
    strip: str | None
    strips: Mapping[str, str | None]
    illustrations: tuple[Illustration, ...]


@dataclass(frozen=True)
class Examined:
    """`warnings` gives, for each warning, the pages that it is about."""

    record: Examination
    findings: tuple[Finding, ...]
    warnings: Mapping[str, list[PageResult]]


def contents(
    examinations: Sequence[Examination], case: Case | None, style: Style, illustrator: Illustrator
) -> dict[str, Any]:
    questioned = _distinct(page for each in examinations for page in each.questioned)
    readable = [page for page in questioned if page.status != "error"]
    pictured = {identity(page) for page in readable[: style.pictured_pages]}
    due = _comparisons(examinations)
    chosen = due[: style.illustrated_comparisons]
    ranked = [page for each in examinations[::-1] for page in each.questioned if page.candidates]
    with_strips = ranked[: style.illustrated_comparisons]

    def finding(e: int, p: int, page: PageResult) -> Finding:
        writers = [writer for *place, writer in chosen if place == [e, p]]
        if not writers and page not in with_strips:
            return Finding(page, None, {}, ())
        return _illustrated(examinations[e], page, writers, illustrator)

    examined = [
        Examined(
            record,
            tuple(finding(e, p, page) for p, page in enumerate(record.questioned)),
            _warnings(record),
        )
        for e, record in enumerate(examinations)
    ]
    known = _distinct(page for each in examined for page in _known_shown(each))
    drawn = [each for e in examined for found in e.findings for each in found.illustrations]
    compared = (c.writer for each in examinations for p in each.questioned for c in p.comparisons)
    calibrations = {e.calibration.id: e.calibration for e in examinations if e.calibration}
    return {
        "case": case,
        "synthetic": any(each.synthetic for each in examinations),
        "examinations": examined,
        "compared_writers": list(dict.fromkeys(compared)),
        "questioned": [
            (page, illustrator.page(page) if identity(page) in pictured else None)
            for page in questioned
        ],
        # An enrolled page's steps are not in the record, but were just taken again.
        "known": [
            replace(p, steps=p.steps or illustrator.steps.get(identity(p), ())) for p in known
        ],
        "short_names": short_names(page.file for page in (*questioned, *known)),
        "unnamed": short_names(filter(None, map(_path_as_writer, known))),
        "examined_exhibits": {page.exhibit for page in (*questioned, *known)},
        "not_pictured": len(readable) - len(pictured),
        "not_illustrated": len(due) - len(chosen),
        "calibrations": [(each, _tippett(each, illustrator)) for each in calibrations.values()],
        "bands": BANDS,
        "kinds": KINDS,
        "method_summaries": {name: listing.summary for name, listing in METHODS.items()},
        "files": _files(case, [*questioned, *known], [p for e in drawn for p in e.population]),
        "picture_warnings": illustrator.warnings,
    }


def _comparisons(examinations: Sequence[Examination]) -> list[tuple[int, int, str]]:
    """Each page and writer once, as (examination, page, writer), in the order worth showing.

    Comparisons come before searches and later before earlier; every page's closest writer comes
    before any page's second.
    """
    ranked = []
    for e, record in enumerate(examinations):
        for p, page in enumerate(record.questioned):
            writers = [each.writer for each in sorted(page.comparisons, key=lambda c: -c.score)]
            writers += [each.writer for each in page.candidates[:1]]
            for place, writer in enumerate(writers):
                if known_pages(record, page, writer):
                    ranked.append((record.task != "compare", -e, place, p, writer))
    first: dict[Hashable, tuple[int, int, str]] = {}
    for _, e, _, p, writer in sorted(ranked):
        first.setdefault((identity(examinations[-e].questioned[p]), writer), (-e, p, writer))
    return list(first.values())


def _illustrated(
    record: Examination, page: PageResult, writers: Sequence[str], illustrator: Illustrator
) -> Finding:
    illustrator.page(page)  # while it is open
    strip = illustrator.strip(page)
    drawn = [illustrator.comparison(record, page, writer) for writer in writers]
    strips = {
        writer: illustrator.strip(theirs[0])
        for writer in [*writers, *(each.writer for each in page.candidates[:_STRIPS])]
        if (theirs := known_pages(record, page, writer))
    }
    return Finding(page, strip, strips, tuple(each for each in drawn if each))


def _known_shown(examined: Examined) -> Iterator[PageResult]:
    """All of a comparison's known pages; of a search's, those that are in a picture."""
    record = examined.record
    if record.task == "compare":
        yield from record.known
        return
    for finding in examined.findings:
        yield from (page for each in finding.illustrations for page in each.known)
        yield from (known_pages(record, finding.page, writer)[0] for writer in finding.strips)


def _path_as_writer(page: PageResult) -> str | None:
    given = page.sample is None and page.exhibit is None
    return page.writer if given and PurePath(page.file).is_relative_to(page.writer or "") else None


def _warnings(record: Examination) -> dict[str, list[PageResult]]:
    about: dict[str, list[PageResult]] = {}
    for page in record.questioned:
        compared = (warning for each in page.comparisons for warning in each.warnings)
        for warning in dict.fromkeys([*page.warnings, *compared]):
            if warning != record.calibration_needed:
                about.setdefault(warning, []).append(page)
    return about


def _tippett(calibration: CalibrationRecord, illustrator: Illustrator) -> str:
    return illustrator.add(plot_picture(tippett_plot(calibration)))


def _files(
    case: Case | None, pages: Sequence[PageResult], population: Sequence[PageResult]
) -> list[dict[str, Any]]:
    """Every file that the report rests on, once for each name that it was given."""
    files: dict[Hashable, dict[str, Any]] = {}
    for each in case.exhibits if case else ():
        entry = {"role": each.role, "label": each.label, "size": each.size}
        files[each.sha256, each.label] = {"file": each.file, "sha256": each.sha256, **entry}
    for group, role in ((pages, None), (population, "population")):
        for page in group:
            if page.sha256:
                entry = {"role": role or ("known" if page.writer else "questioned"), "size": None}
                files.setdefault(
                    (page.sha256, page.exhibit or page.file),
                    {"file": page.file, "sha256": page.sha256, "label": page.exhibit, **entry},
                )
    for page in pages:
        for name, sha256 in KINDS[page.kind].joined_files(page.steps):
            entry = {"role": "joined", "label": None, "size": None}
            files.setdefault((sha256, name), {"file": name, "sha256": sha256, **entry})
    return list(files.values())


def _distinct(pages: Iterable[PageResult]) -> list[PageResult]:
    return list(
        {(identity(page), page.file, page.writer, page.exhibit): page for page in pages}.values()
    )
