"""The words of a Hunspell dictionary: its stems, and the forms that its affix rules make."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from recognition.support.errors import InputError
from recognition.support.files import decode_text, read_bytes

MAX_AFFIX_BYTES = 32 * 2**20
_NO_WORD_ALONE = ("NEEDAFFIX", "PSEUDOROOT", "ONLYINCOMPOUND")


@dataclass(frozen=True)
class _Affix:
    is_suffix: bool
    combines: bool
    strip: str
    add: str
    flags: tuple[str, ...]
    condition: re.Pattern[str]

    def on(self, stem: str) -> str | None:
        if not self.condition.search(stem):
            return None
        if self.is_suffix:
            return stem.removesuffix(self.strip) + self.add if stem.endswith(self.strip) else None
        return self.add + stem.removeprefix(self.strip) if stem.startswith(self.strip) else None


class Dictionary:
    """A .dic file with the .aff beside it, if there is one. Compounding is not read."""

    def __init__(self, data: bytes, path: Path) -> None:
        rules_path = path.with_name(path.name.partition(".dic")[0] + ".aff")
        rules = read_bytes(rules_path, MAX_AFFIX_BYTES) if rules_path.exists() else b""
        encoding = _encoding(rules, rules_path)
        self._options: dict[str, str] = {}
        self._aliases: list[str] = []
        self._affixes: dict[str, list[_Affix]] = defaultdict(list)
        self._read_rules(decode_text(rules, str(rules_path), encoding), rules_path)
        self._text = decode_text(data, str(path), encoding)

    def _read_rules(self, text: str, path: Path) -> None:
        combines: dict[tuple[str, str], bool] = {}
        for line, row in enumerate(text.split("\n"), 1):
            keyword, *values = row.split() or [""]
            if keyword == "AF" and values:
                self._aliases.append(values[0])  # The first is their count, so they run from 1.
            elif keyword not in ("PFX", "SFX"):
                self._options[keyword] = "".join(values[:1])
            elif len(values) < 3:
                raise InputError(f"{path}, line {line}: the rule is cut short. Correct it.")
            elif (keyword, values[0]) not in combines:
                combines[keyword, values[0]] = values[1] == "Y"
            else:
                flag, strip, added, condition = [*values, "."][:4]
                add, _, flags = added.partition("/")
                strip, add = ("" if part == "0" else part for part in (strip, add))
                is_suffix = keyword == "SFX"
                pattern = _pattern(condition, is_suffix)
                affix = _Affix(
                    is_suffix, combines[keyword, flag], strip, add, self._flags(flags), pattern
                )
                self._affixes[flag].append(affix)

    def _flags(self, text: str) -> tuple[str, ...]:
        if self._aliases and text.isdecimal() and len(text) < 10 and int(text) < len(self._aliases):
            text = self._aliases[int(text)]
        style = self._options.get("FLAG")
        return tuple(re.findall({"long": "..", "num": "[^,]+"}.get(style or "", "."), text))

    def __iter__(self) -> Iterator[str]:
        forbidden = self._options.get("FORBIDDENWORD")
        entries = re.findall(r"^([^\s/#][^\s/]*)(?:/(\S*))?", self._text, re.MULTILINE)
        flagged = [(stem, self._flags(flags) if flags else ()) for stem, flags in entries]
        barred = {stem for stem, flags in flagged if forbidden in flags}
        for stem, flags in flagged:
            if not flags:
                yield stem
            elif stem not in barred:
                yield from (form for form in self._forms(stem, flags) if form not in barred)

    def _forms(self, stem: str, flags: tuple[str, ...]) -> Iterator[str]:
        """The stem with up to two suffixes and one prefix."""
        bound = {self._options.get(option) for option in _NO_WORD_ALONE}
        if bound.isdisjoint(flags):
            yield stem
        for prefix, form in self._apply(stem, flags, suffixes=False):
            if bound.isdisjoint(prefix.flags):
                yield form
        for first, once in self._apply(stem, flags, suffixes=True):
            for last, form in [(first, once), *self._apply(once, first.flags, suffixes=True)]:
                if bound.isdisjoint(last.flags):
                    yield form
                if first.combines:
                    prefixed = self._apply(form, flags + last.flags, suffixes=False)
                    yield from (word for prefix, word in prefixed if prefix.combines)

    def _apply(self, stem: str, flags: tuple[str, ...], suffixes: bool) -> list[tuple[_Affix, str]]:
        affixes = (a for flag in flags for a in self._affixes.get(flag, ()))
        return [(a, form) for a in affixes if a.is_suffix == suffixes and (form := a.on(stem))]


def _pattern(condition: str, is_suffix: bool) -> re.Pattern[str]:
    """A condition knows only letters, the dot and [sets]; all else is literal."""
    pieces = re.findall(r"\[(\^?)([^\]]+)\]|(.)", condition)
    body = "".join(
        f"[{negated}{re.escape(members)}]" if members else "." if char == "." else re.escape(char)
        for negated, members, char in pieces
    )
    return re.compile(f"{body}$" if is_suffix else f"^{body}")


def _encoding(rules: bytes, path: Path) -> str | None:
    stated = re.search(rb"(?:^|[\r\n\xbf])SET[ \t]+([\w-]+)", rules)
    if not stated:
        return None
    name = stated[1].decode().removeprefix("microsoft-")
    try:
        b"a".decode(name, "ignore")
        return codecs.lookup(name).name
    except (LookupError, UnicodeError) as error:
        raise InputError(
            f"{path}: the encoding {name} is not known. Convert the dictionary to UTF-8."
        ) from error
