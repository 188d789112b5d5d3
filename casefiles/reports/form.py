"""The printable form with which a lab collects Malayalam samples."""

from pathlib import Path

from casefiles.installation import version
from casefiles.records import Originals
from casefiles.reports.pdf.document import Properties
from casefiles.reports.pdf.style import read_style
from casefiles.reports.rendering import Report, Stationery, render
from casefiles.work_records import Letterhead


def collection_form(
    *,
    templates: Path | None = None,
    paper: str | None = None,
    letterhead: Letterhead | None = None,
    read_original: Originals | None = None,
) -> Report:
    """Two passages to copy, and three sheets. `templates` is the lab's own folder."""
    stationery = Stationery.of(letterhead, read_original)
    files = stationery.templates(templates)
    style = read_style(files.layers("style.toml"), paper)
    values, properties = {"letterhead": stationery.letterhead}, Properties(f"kaippada {version()}")
    return render(files, "form.xml", values, style, properties, stationery.images)
