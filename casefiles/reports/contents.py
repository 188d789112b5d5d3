"""What the templates are given: the records, with the pictures chosen for them."""

from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import PurePath
from typing import Any

from casefiles.explaining.subject import identity, known_pages
from casefiles.records import CalibrationRecord, Case, Comparison, Examination, PageResult
from casefiles.reports.illustrations import Illustration, Illustrator
from casefiles.reports.pdf.style import Style
from casefiles.reports.phrases import short_names
from casefiles.reports.pictures import plot_picture
from casefiles.reports.plots import tippett_plot
from casefiles.reports.separations import separations
from casefiles.reports.signatures import signature_sections
from casefiles.reports.standing import Outcome, outcomes_of
from forensic.evidence.ratios import BANDS
from forensic.kinds import KINDS
from forensic.methods import METHODS, method_names, recorded_method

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
    """`warnings` gives, for each warning, the pages that it is about.

    It is `superseded` if later examinations in the report have replaced every result of it.
    """

    record: Examination
    findings: tuple[Finding, ...]
    warnings: Mapping[str, list[PageResult]]
    superseded: bool

    @property
    def calibrations(self) -> tuple[CalibrationRecord, ...]:
        """Those that gave a result. Earlier releases recorded one, and no libraries."""
        record = self.record
        earlier = () if record.libraries or not record.calibration else (record.calibration,)
        return record.calibrations or earlier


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

    outcomes = outcomes_of(examinations, case)
    standing = [each for each in outcomes if each.stands]
    replaced: dict[int, set[Hashable]] = {}
    for each in outcomes:
        if not each.stands:
            writer = each.result.writer if each.result else None
            replaced.setdefault(each.number, set()).add((identity(each.page), writer))
    examined = [
        Examined(
            record,
            tuple(finding(e, p, page) for p, page in enumerate(record.questioned)),
            _warnings(record, replaced.get(record.number or e + 1, set())),
            (record.number or e + 1) in replaced.keys() - {o.number for o in standing},
        )
        for e, record in enumerate(examinations)
    ]
    known = _distinct(page for each in examined for page in _known_shown(each))
    known_pictured = _known_pictured(standing, style.pictured_pages)
    ratios = [each.result for each in standing if each.result and each.result.log10_lr is not None]
    compared = (c.writer for each in examinations for p in each.questioned for c in p.comparisons)
    calibrations = {used.id: used for each in examined for used in each.calibrations}
    known_shown = [
        (page, picture) for page in known_pictured[0] if (picture := illustrator.page(page))
    ]
    # An enrolled page's steps are not in the record, but were just taken again.
    known = [replace(p, steps=p.steps or illustrator.steps.get(identity(p), ())) for p in known]
    return {
        "case": case,
        "synthetic": any(each.synthetic for each in examinations),
        "examinations": examined,
        "outcomes": outcomes,
        "signature_sections": signature_sections(examinations, chosen, illustrator),
        "kinds_examined": [KINDS[name] for name in dict.fromkeys(p.kind for p in readable)],
        "compared_writers": list(dict.fromkeys(compared)),
        "questioned": [
            (page, illustrator.page(page) if identity(page) in pictured else None)
            for page in questioned
        ],
        "known_pictured": known_shown,
        "known_not_pictured": known_pictured[1],
        "page_layouts": illustrator.layouts,
        "conditions_used": {(each.calibration, "+".join(sorted(each.captures))) for each in ratios},
        "known": known,
        "separations": separations(questioned, known, style.pictured_pages, illustrator),
        "short_names": short_names(page.file for page in (*questioned, *known)),
        "unnamed": short_names(filter(None, map(_path_as_writer, known))),
        "examined_exhibits": {page.exhibit for page in (*questioned, *known)},
        "not_pictured": len(readable) - len(pictured),
        "not_illustrated": len(due) - len(chosen),
        "calibrations": [
            (each, _tippett(each, ratios, illustrator)) for each in calibrations.values()
        ],
        "bands": BANDS,
        "kinds": KINDS,
        "method_summaries": {n: METHODS[recorded_method(n)].summary for n in method_names()},
        "files": _files(case, [*questioned, *known]),
        "picture_warnings": illustrator.warnings,
    }


def _comparisons(examinations: Sequence[Examination]) -> list[tuple[int, int, str]]:
    """Each page and writer once, as (examination, page, writer), in the order worth showing.

    Comparisons come before searches, later before earlier, and those with a ratio before those
    without; every page's closest writer comes before any page's second.
    """
    ranked = []
    for e, record in enumerate(examinations):
        for p, page in enumerate(record.questioned):
            writers = [each.writer for each in sorted(page.comparisons, key=lambda c: -c.score)]
            writers += [each.writer for each in page.candidates[:1]]
            refused = {each.writer for each in page.comparisons if each.withheld}
            for place, writer in enumerate(writers):
                if known_pages(record, page, writer):
                    ranked.append(
                        (record.task != "compare", -e, writer in refused, place, p, writer)
                    )
    first: dict[Hashable, tuple[int, int, str]] = {}
    for _, e, _, _, p, writer in sorted(ranked):
        first.setdefault((identity(examinations[-e].questioned[p]), writer), (-e, p, writer))
    return list(first.values())


def _illustrated(
    record: Examination, page: PageResult, writers: Sequence[str], illustrator: Illustrator
) -> Finding:
    text = not KINDS[page.kind].by_specimens  # A signature has a section of its own.
    if not text and not page.candidates:
        return Finding(page, None, {}, ())
    illustrator.page(page)  # while it is open
    strip = illustrator.strip(page)
    drawn = [illustrator.comparison(record, page, writer) for writer in writers if text]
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
        if finding.strips and KINDS[finding.page.kind].by_specimens:
            yield from known_pages(record, finding.page, finding.page.candidates[0].writer)


def _path_as_writer(page: PageResult) -> str | None:
    given = page.sample is None and page.exhibit is None
    return page.writer if given and PurePath(page.file).is_relative_to(page.writer or "") else None


def _known_pictured(standing: Sequence[Outcome], most: int) -> tuple[list[PageResult], int]:
    """The known pages to show whole, and how many more there are. Every writer's first page comes
    before anyone's second, and the best supported writers first.
    """
    pages: dict[str, list[PageResult]] = {}
    for each in sorted(standing, key=lambda o: -((o.result and o.result.log10_lr) or 0)):
        if each.result or not each.page.none_fits:
            writer = each.result.writer if each.result else each.page.candidates[0].writer
            theirs = known_pages(each.record, each.page, writer)
            # Specimens that fill their files are all shown side by side.
            shown = (page for page in theirs if page.region or not KINDS[page.kind].by_specimens)
            pages.setdefault(writer, []).extend(shown)
    own = [list({identity(page): page for page in some}.values()) for some in pages.values()]
    in_turn = [page for turn in zip_longest(*own) for page in turn if page]
    chosen = in_turn[:most]
    return [page for some in own for page in some if page in chosen], len(in_turn) - len(chosen)


def _warnings(record: Examination, replaced: Container[Hashable]) -> dict[str, list[PageResult]]:
    """Those of the results that stand."""
    about: dict[str, list[PageResult]] = {}
    for page in record.questioned:
        standing = [
            each for each in page.comparisons if (identity(page), each.writer) not in replaced
        ]
        if (page.comparisons and not standing) or (identity(page), None) in replaced:
            continue
        compared = (w for each in standing for w in each.warnings)
        for warning in dict.fromkeys([*page.warnings, *compared]):
            if warning != record.calibration_needed:
                about.setdefault(warning, []).append(page)
    return about


def _tippett(
    calibration: CalibrationRecord, ratios: Sequence[Comparison], illustrator: Illustrator
) -> str:
    reported = [each.log10_lr or 0 for each in ratios if each.calibration in (calibration.id, None)]
    return illustrator.add(plot_picture(tippett_plot(calibration, reported)))


def _files(case: Case | None, pages: Sequence[PageResult]) -> list[dict[str, Any]]:
    """Every file that the report rests on, once for each name that it was given."""
    files: dict[Hashable, dict[str, Any]] = {}
    for each in case.exhibits if case else ():
        entry = {"role": each.role, "label": each.label, "size": each.size}
        files[each.sha256, each.label] = {"file": each.file, "sha256": each.sha256, **entry}
    for page in pages:
        if page.sha256:
            entry = {"role": "known" if page.writer else "questioned", "size": None}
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
