"""Labelled letters: a folder for each label, on disk or in a zip."""

import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from casefiles.batch import Source, walk_labelled
from casefiles.letters.locating import only_letter
from casefiles.letters.reading import pages_of
from casefiles.store.names import with_new_chillus
from recognition.arrays import Array
from recognition.support.errors import InputError, UnsuitableError
from recognition.support.files import is_litter, natural_key

MAX_MEMBER_BYTES = 2**26
_UTF8_NAMES = 0x800
_LAYOUT = "Give a folder that holds one folder of pictures for each label."


@dataclass
class LabelledLetters:
    """Ink masks with their labels, and a message for each file that gave none."""

    inks: list[Array] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def labelled_letters(folder: Path) -> LabelledLetters:
    """`folder` may also be a zip, or a folder inside one, such as letters.zip/train."""
    letters = LabelledLetters()
    for label, source in _labelled_sources(folder):
        if label is None:
            letters.problems.append(
                source.problem or f"{source.name}: in no label's folder. {_LAYOUT}"
            )
            continue
        for page in pages_of(source):
            if isinstance(page, InputError):
                letters.problems.append(str(page))
                continue
            try:
                letters.inks.append(only_letter(page.grey).ink)
                letters.labels.append(with_new_chillus(unicodedata.normalize("NFC", label)))
            except UnsuitableError as error:
                letters.problems.append(f"{source.name}: {error}")
    if not letters.inks:
        first = f" The first problem: {letters.problems[0]}" if letters.problems else f" {_LAYOUT}"
        raise InputError(f"{folder}: no labelled letters were found.{first}")
    return letters


def _labelled_sources(folder: Path) -> Iterator[tuple[str | None, Source]]:
    archive = next((path for path in (folder, *folder.parents) if path.is_file()), None)
    if archive:
        yield from _members(archive, folder.relative_to(archive).parts)
        return
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder. Check the path.")
    found = walk_labelled(folder)
    _check_depth(
        folder, [s.path.relative_to(folder).parts for _, s in found if s.path and not s.problem]
    )
    yield from found


def _check_depth(folder: Path, files: list[tuple[str, ...]]) -> None:
    """A set's `train` and `test` folders would otherwise be learnt as two labels."""
    tops = {parts[0] for parts in files if len(parts) > 2}
    splits = {"train", "training", "valid", "validation", "val", "test", "testing"}
    if tops and {top.lower() for top in tops} <= splits:
        raise InputError(
            f"{folder}: its folders are not labels. Give one, such as {folder / min(tops)}."
        )


def _members(path: Path, inside: tuple[str, ...]) -> Iterator[tuple[str | None, Source]]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError) as error:
        raise InputError(f"{path}: not a folder, nor a zip that can be read. {_LAYOUT}") from error
    with archive:
        members = {
            parts: member
            for member in archive.infolist()
            if (parts := _parts(member))[: len(inside)] == inside and len(parts) > len(inside)
            if not member.is_dir() and not any(map(is_litter, parts))
        }
        depth = len(inside)
        # Zipping a folder puts everything inside one more.
        while (
            len({parts[: depth + 1] for parts in members}) == 1
            and max(map(len, members)) > depth + 2
        ):
            depth += 1
        root = path.joinpath(*next(iter(members), ())[:depth])
        _check_depth(root, [parts[depth:] for parts in members])
        for parts in sorted(members, key=lambda parts: [natural_key(part) for part in parts]):
            label = parts[depth] if len(parts) > depth + 1 else None
            yield label, _unpacked(archive, members[parts], "/".join((str(path), *parts)))


def _parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    name = member.filename
    if not member.flag_bits & _UTF8_NAMES:
        # macOS and others write UTF-8 names without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return tuple(part for part in name.replace("\\", "/").split("/") if part not in ("", "."))


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> Source:
    if member.file_size > MAX_MEMBER_BYTES:
        return Source(
            name, problem=f"{name}: over {MAX_MEMBER_BYTES >> 20} MB. Unpack the zip first."
        )
    try:
        with archive.open(member) as file:
            return Source(name, file.read(MAX_MEMBER_BYTES))
    except Exception:  # zipfile and each of its decompressors have their own failures.
        return Source(
            name, problem=f"{name}: damaged or encrypted in its zip. Unpack the zip first."
        )
