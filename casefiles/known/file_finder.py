"""Finding the file that a manifest's row means, though its path may be from another machine."""

import os
import re
from collections import defaultdict
from pathlib import Path

from casefiles.batch import Inputs, Source, walk
from casefiles.batch.sources import Input, PathName, each_input
from casefiles.store.names import name_key

_Parts = tuple[str, ...]


class FileFinder:
    def __init__(self, inputs: Inputs, lab: Path, manifest: Source) -> None:
        self.sources: list[Source] = []
        self._home = manifest.path.parent if manifest.path else None
        self._by_path: dict[str, Source] = {}
        self._by_ending: dict[_Parts, dict[str, Source]] = defaultdict(dict)
        self._by_inner: dict[_Parts, dict[str, Source]] = defaultdict(dict)
        own = manifest.path and _absolute(manifest.path)
        for each in each_input(inputs):
            for source in walk(each, lab):
                whole = _absolute(source.path) if source.path else source.name
                if whole != own and whole not in self._by_path:
                    self._add(source, whole, each)

    def _add(self, source: Source, whole: str, root: Input) -> None:
        self.sources.append(source)
        self._by_path[whole] = source
        parts = _parts(whole)
        for start in range(len(parts)):
            self._by_ending[parts[start:]][whole] = source
        # The part of its path that would be the same wherever the folder had been copied to.
        depth = 0 if isinstance(root, Source) else len(_parts(_absolute(root)))
        self._by_inner[parts[min(depth, len(parts) - 1) :]][whole] = source

    def named_by(self, text: str) -> list[Source] | None:
        """The files that a row may mean, or None if it means one that is not among the inputs."""
        beside = self._home and _absolute(self._home / text.replace("\\", "/"))
        if beside and beside in self._by_path:
            return [self._by_path[beside]]
        if beside and os.path.isfile(beside):  # noqa: PTH113 - Path.is_file can raise.
            return None
        parts = _parts(text)
        found = self._by_ending.get(parts)
        for start in range(len(parts)):
            found = found or self._by_inner.get(parts[start:])
        return list(found.values()) if found else []


def _absolute(path: PathName) -> str:
    return os.path.abspath(path)  # noqa: PTH100 - links are to keep the names that users see.


def _parts(path: str) -> _Parts:
    parts = re.split(r"[\\/]", name_key(path).casefold())
    return tuple(part for part in parts if part not in ("", ".", ".."))
