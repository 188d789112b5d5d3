"""Which release this is, what it computes with, and where its templates are."""

import platform
from contextlib import suppress
from functools import cache
from pathlib import Path

_NUMERIC_LIBRARIES = (
    "numpy",
    "scipy",
    "opencv-python-headless",
    "pillow",
    "pypdfium2",
    "scikit-image",
    "scikit-learn",
)


@cache
def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("kaippada")
    except metadata.PackageNotFoundError:
        return "unreleased"


@cache
def library_versions() -> dict[str, str]:
    """Of the libraries whose arithmetic or decoding can move a result."""
    from importlib import metadata

    found = {"python": platform.python_version()}
    for name in _NUMERIC_LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def template_folder(name: str) -> Path:
    """A folder of templates: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "templates" / name
    return installed if installed.is_dir() else package.parent / "templates" / name
