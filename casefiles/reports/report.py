"""The examination report. It is made from the records alone, never from the store or the clock."""

from collections.abc import Sequence
from pathlib import Path

from casefiles.installation import code_digest, version
from casefiles.records import Case, Examination, Originals
from casefiles.reports.examiner_work import examiner_work, unprinted
from casefiles.reports.illustrations import Illustrator
from casefiles.reports.letterhead import Stationery
from casefiles.reports.pdf.document import Properties
from casefiles.reports.pdf.style import read_style
from casefiles.reports.rendering import Report, render
from casefiles.work_records import Letterhead
from recognition.support.files import write_bytes


def render_report(
    examinations: Sequence[Examination],
    read_original: Originals,
    *,
    case: Case | None = None,
    audit_head: str | None = None,
    templates: Path | None = None,
    paper: str | None = None,
    letterhead: Letterhead | None = None,
) -> Report:
    """`templates` is the lab's own folder of them; `paper` overrules its style.toml."""
    from casefiles.reports.contents import contents
    from casefiles.reports.series import with_series

    stationery = Stationery.of(letterhead, read_original)
    files = stationery.templates(templates)
    style = read_style(files.layers("style.toml"), paper)
    decisions = {each.id: each.accepted for each in case.pairs} if case else {}
    illustrator = Illustrator(read_original, decisions)
    heads = [audit_head, case and case.audit_head, *(e.audit_head for e in examinations[::-1])]
    values = contents(examinations, case, style, illustrator)
    values = with_series(values, case.groupings if case else (), illustrator)
    values |= {"audit_head": next(filter(None, heads), None), "release": version()}
    values["code_digest"] = code_digest()
    values["work"] = examiner_work(case, style, read_original, illustrator.add)
    values["letterhead"] = stationery.letterhead
    creator = f"kaippada {version()}"
    properties = (
        Properties(creator, case.examiner, case.changed_at) if case else Properties(creator)
    )
    report = render(
        files, "report.xml", values, style, properties, illustrator.images | stationery.images
    )
    warnings = [*illustrator.warnings, *report.warnings, *unprinted(case, files.used)]
    if values["signature_sections"] and "signatures.xml" not in files.used:
        warnings.append(
            "The report leaves out the section on signatures, because the lab's own templates do "
            'not ask for it. Add {% include "signatures.xml" %} to report.xml.'
        )
    return Report(report.pdf, tuple(warnings))


def write_report(
    out: Path,
    examinations: Sequence[Examination],
    read_original: Originals,
    *,
    case: Case | None = None,
    audit_head: str | None = None,
    templates: Path | None = None,
    paper: str | None = None,
) -> tuple[str, ...]:
    """Write the report, whole or not at all, and give back its warnings."""
    report = render_report(
        examinations,
        read_original,
        case=case,
        audit_head=audit_head,
        templates=templates,
        paper=paper,
    )
    write_bytes(out, report.pdf)
    return report.warnings
