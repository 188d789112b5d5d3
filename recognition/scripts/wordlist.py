"""Word lists: the user's own or the system's, for tests, prefixes and completions."""

import os
import re
import sys
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path

import numpy as np

from recognition.arrays import Array
from recognition.scripts.hunspell import Dictionary
from recognition.scripts.inventory import GRANTHA, Script
from recognition.scripts.letters import grantha_table
from recognition.scripts.spelling import lookup_spelling
from recognition.support.errors import InputError
from recognition.support.files import decode_text, read_bytes
from recognition.support.gzipped import unpacked

MAX_LIST_BYTES = 256 * 2**20
MAX_WORDS = 5_000_000
_LETTERS = {
    "malayalam": "\u0d00-\u0d63\u0d7a-\u0d7f",
    "grantha": "\U00011300-\U0001137f",
    "ethiopic": "\u1200-\u135f",
}
_LANGUAGES = {"malayalam": ("ml",), "grantha": ("sa", "ml"), "ethiopic": ("am", "ti", "gez")}
_LAST = chr(sys.maxunicode)


class WordList:
    """Sorted words of one script. Chillus, joiners and two-part signs match in any encoding."""

    def __init__(self, text: str | Iterable[str], script: Script, name: str = "word list") -> None:
        """From the lines of a list: a word each, perhaps followed by how often it occurs.

        Words in other scripts are left out, but for Grantha those in Devanagari or Malayalam are
        converted.
        """
        text = lookup_spelling(text if isinstance(text, str) else "\n".join(text))
        if script is GRANTHA:
            text = _as_grantha(text)
        word = f"[{_LETTERS[script.name]}]+"
        counted = rf'^[ "]*({word})"?[ \t,;]+"?([0-9]{{1,15}})[ "\t]*$'
        self.name, self.script = name, script
        self.words: list[str] = sorted(
            dict.fromkeys(re.findall(rf'(?<![^\s,;"]){word}(?![^\s,;"])', text))
        )
        counts: dict[str, int] = {}
        for entry, count in re.findall(counted, text, re.MULTILINE):
            counts[entry] = counts.get(entry, 0) + int(count)
        self.counts: Mapping[str, int] = counts

    def __len__(self) -> int:
        return len(self.words)

    def __contains__(self, word: str) -> bool:
        word = lookup_spelling(word)
        return self.first_from(word) == word

    def has_prefix(self, prefix: str) -> bool:
        prefix = lookup_spelling(prefix)
        return self.first_from(prefix).startswith(prefix)

    def first_from(self, text: str) -> str:
        """The first word that does not sort before `text`, which is in `lookup_spelling`."""
        at = bisect_left(self.words, text)
        return self.words[at] if at < len(self.words) else _LAST

    def completions(self, prefix: str, limit: int = 10) -> list[str]:
        """Words that start so: the commonest first if the list has counts, then the shortest."""
        prefix = lookup_spelling(prefix)
        start, stop = (bisect_left(self.words, prefix + end) for end in ("", _LAST))
        order = self._order[start:stop]
        best = (
            np.argpartition(order, limit)[:limit] if limit < len(order) else np.arange(len(order))
        )
        return [self.words[start + at] for at in best[np.argsort(order[best])]]

    @cached_property
    def _order(self) -> Array:
        """Each word's place among completions."""
        keys = [np.fromiter(map(len, self.words), np.int32)]
        if self.counts:
            keys.append(np.array([-self.counts.get(word, 0) for word in self.words]))
        places = np.empty(len(self.words), np.int32)
        places[np.lexsort(keys)] = np.arange(len(places))
        return places


def _as_grantha(text: str) -> str:
    """Through an array, which is several times as fast as `str.translate` on a long list."""
    table = np.arange(sys.maxunicode + 1, dtype="<u4")
    for letter, twin in grantha_table().items():
        if len(twin) == 1:
            table[ord(letter)] = ord(twin)
        else:
            text = text.replace(letter, twin)
    return table[np.frombuffer(text.encode("utf-32-le"), "<u4")].tobytes().decode("utf-32-le")


def load_words(path: Path | str, script: Script) -> WordList:
    """A plain list or a Hunspell .dic, perhaps gzipped."""
    path = Path(path)
    if path.suffix == ".aff":
        path = path.with_suffix(".dic")
    data = unpacked(read_bytes(path, MAX_LIST_BYTES), str(path), MAX_LIST_BYTES)
    if ".dic" in path.suffixes:
        forms = list(islice(Dictionary(data, path), MAX_WORDS + 1))
        text = "\n".join(forms)
    else:
        text = decode_text(data, str(path))
    if text.count("\n") >= MAX_WORDS:
        raise InputError(f"{path}: more than {MAX_WORDS:,} words. Give a shorter list.")
    words = WordList(text, script, str(path))
    if not words:
        scripts = "Grantha, Devanagari or Malayalam" if script is GRANTHA else script.name.title()
        raise InputError(f"{path}: no word in it is in {scripts}. Give a list of one word a line.")
    return words


def find_words(path: Path | str | None, script: Script) -> WordList | None:
    """The list at `path`; without one, the system's dictionary for the script, if it has one."""
    path = path or system_dictionary(script)
    return _cached(Path(path), _stamp(Path(path)), script) if path else None


@lru_cache(maxsize=3)
def _cached(path: Path, stamp: object, script: Script) -> WordList:
    return load_words(path, script)


def _stamp(path: Path) -> object:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


def system_dictionary(script: Script) -> Path | None:
    """Hunspell's own DICPATH comes first, then where Linux, macOS and LibreOffice keep theirs."""
    env, home = os.environ.get, Path(os.path.expanduser("~"))  # noqa: PTH111 (never raises)
    folders = [Path(folder) for folder in env("DICPATH", "").split(os.pathsep) if folder]
    for share in (home / ".local/share", Path("/usr/local/share"), Path("/usr/share")):
        folders += [share / "hunspell", share / "myspell", share / "myspell/dicts"]
    folders += [home / "Library/Spelling", Path("/Library/Spelling")]
    if programs := env("PROGRAMFILES"):
        folders += sorted(Path(programs, "LibreOffice/share/extensions").glob("dict-*"))
    for language in _LANGUAGES[script.name]:
        for folder in filter(os.path.isdir, folders):
            found = [*folder.glob(f"{language}.dic"), *sorted(folder.glob(f"{language}[_-]*.dic"))]
            if found:
                return found[0]
    return None
