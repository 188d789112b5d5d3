"""The printable form with which a lab collects Malayalam samples."""

from pathlib import Path

from casefiles.installation import version
from casefiles.reports.pdf.document import Properties
from casefiles.reports.pdf.style import read_style
from casefiles.reports.rendering import Report, render
from casefiles.reports.wording import Templates


def collection_form(*, templates: Path | None = None, paper: str | None = None) -> Report:
    """A passage to copy, and two sheets to write it on. `templates` is the lab's own folder."""
    files = Templates(templates)
    style = read_style(files.layers("style.toml"), paper)
    return render(files, "form.xml", {}, style, Properties(f"kaippada {version()}"), {})
