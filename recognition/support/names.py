"""The names of files, in a folder or an archive: their order, and which are litter."""

import re

# What operating systems, file servers and version control leave in folders.
_LITTER = re.compile(
    r"(eh)?thumbs\.db|desktop\.ini|\$recycle\.bin|system volume information|~\$.*"
    r"|.*:zone\.identifier|__macosx|icon\r"
    r"|\.(ds_store|localized|appledouble|spotlight-v100|fseventsd|temporaryitems|_.*)"
    r"|\.(directory|picasa\.ini|thumbnails|trashes|trash-.*|~lock\..*)|@eadir"
    r"|\.(git|gitkeep|gitignore|svn|ipynb_checkpoints)",
    re.IGNORECASE,
)


def is_litter(name: str) -> bool:
    return bool(_LITTER.fullmatch(name))


def natural_key(name: str) -> tuple[list[str | int], str]:
    parts = re.split(r"(\d{1,100})", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name
