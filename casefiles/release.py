"""Which release this is."""

from functools import cache


@cache
def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("kaippada")
    except metadata.PackageNotFoundError:
        return "unreleased"
