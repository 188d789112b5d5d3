"""Which release this is, what it computes with, and where its templates are."""

import hashlib
import os
import platform
from contextlib import suppress
from functools import cache
from pathlib import Path

__version__ = "0.3.0"  # The build reads it from here.

_PACKAGES = ("casefiles", "forensic", "kaippada", "recognition")
_NUMERIC_LIBRARIES = (
    "numpy",
    "scipy",
    "opencv-python-headless",
    "pillow",
    "pypdfium2",
    "scikit-image",
    "scikit-learn",
)


def version() -> str:
    return __version__


@cache
def code_digest() -> str:
    """Of the installed source, models and templates: the same in a clone and from a wheel."""
    root, templates = Path(__file__).parents[1], template_folder("")
    folders = {name: root / name for name in _PACKAGES} | {"casefiles/templates": templates}
    files = {
        f"{name}/{path.relative_to(folder).as_posix()}": path
        for name, folder in folders.items()
        for path in folder.rglob("*")
    }
    digest = hashlib.sha256()
    for name, path in sorted(files.items()):
        if "/." not in name and "/__pycache__/" not in name and path.is_file():
            data = path.read_bytes()
            # Git may give text, which has no zero byte, the line ends of Windows.
            data = data if b"\0" in data else data.replace(b"\r\n", b"\n")
            digest.update(os.fsencode(f"{name}\0{len(data)}\0") + data)
    return digest.hexdigest()[:16]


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
