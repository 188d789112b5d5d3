"""Which release this is, and where its templates are."""

from functools import cache
from pathlib import Path


@cache
def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("kaippada")
    except metadata.PackageNotFoundError:
        return "unreleased"


def template_folder(name: str) -> Path:
    """A folder of templates: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "templates" / name
    return installed if installed.is_dir() else package.parent / "templates" / name
