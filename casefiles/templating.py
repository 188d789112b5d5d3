"""Where the templates are."""

from pathlib import Path


def template_folder(name: str) -> Path:
    """A folder of templates: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "templates" / name
    return installed if installed.is_dir() else package.parent / "templates" / name
