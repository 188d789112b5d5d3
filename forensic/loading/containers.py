"""ZIP and DOCX files, whose pages are those of the pictures and PDFs inside them."""

import hashlib
import posixpath
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from forensic.loading.docx import Framing, word_pictures
from forensic.loading.formats import HEAD_BYTES, SUFFIXES, Document, format_of
from forensic.loading.limits import MAX_BYTES, MAX_PAGES, Refusal, refusing
from forensic.loading.variants import known_but_unsupported
from forensic.page import Page, Step
from recognition.support.archives import Archive, ArchiveFault, member_name
from recognition.support.names import is_litter, natural_key

_MAX_DEPTH = 2
_MOST_NAMED = 3
_REMEMBERED = 8


@dataclass(frozen=True)
class _Part:
    """One page of a member. `member` is None where the member cannot be opened, for `problem`."""

    name: str
    member: Any = None
    index: int = 0
    framing: Framing | None = None
    problem: str = ""


# Counting opens every member, and a long file is opened again for each of its pages.
_listings: dict[bytes, tuple[list[_Part], tuple[str, ...]]] = {}


class Container:
    """`open_other` opens a member that is no container. `room` is the bytes left to unpack."""

    def __init__(
        self,
        data: bytes,
        open_other: Callable[[bytes], Document],
        depth: int = 1,
        room: int = MAX_BYTES,
    ) -> None:
        self._archive, self._open_other, self._depth = Archive(data, room), open_other, depth
        self.unpacked = sum(member.file_size for member in self._archive.members)
        self._room = self._room_left = room - self.unpacked
        self._body = self._archive.main_part()
        key = hashlib.sha256(data).digest()
        listing = _listings.get(key) or (self._word_parts() if self._body else self._zip_parts())
        if depth == 1:
            if len(_listings) >= _REMEMBERED:
                _listings.clear()
            _listings[key] = listing
        self._parts, self._warnings = listing
        self.count = len(self._parts)
        if not self.count:
            raise Refusal("it holds no picture or PDF. Give the scans themselves.")

    def decode(self, index: int) -> Page:
        part = self._parts[index]
        with refusing(f"{part.name}: "):
            if part.member is None:
                raise Refusal(part.problem)
            content = self._archive.read(part.member)
            with closing(self._open(content, self._room)) as document:
                page = document.decode(part.index)
                inner = {"page": part.index + 1} if document.count > 1 else {}
        page = part.framing.applied_to(page) if part.framing else page
        source = {"file": part.name, **inner, "sha256": hashlib.sha256(content).hexdigest()}
        taken = Step(f"take from the {'DOCX' if self._body else 'ZIP'} file", source)
        warnings = (*page.warnings, *(() if index else self._warnings))
        return replace(page, steps=(taken, *page.steps), warnings=warnings)

    def close(self) -> None:
        """Nothing is held open."""

    def _open(self, content: bytes, room: int) -> Document:
        if format_of(content) != "ZIP":
            return self._open_other(content)
        if self._depth >= _MAX_DEPTH:
            raise Refusal(
                f"archives are read only {_MAX_DEPTH} deep. Unpack it and give the files."
            )
        return Container(content, self._open_other, self._depth + 1, room)

    def _pages_of(self, name: str, member: Any, framing: Framing | None = None) -> list[_Part]:
        try:
            with (
                refusing(),
                closing(self._open(self._archive.read(member), self._room_left)) as document,
            ):
                self._room_left -= document.unpacked if isinstance(document, Container) else 0
                pages = range(min(max(document.count, 1), MAX_PAGES + 1))
                return [_Part(name, member, index, framing) for index in pages]
        except Refusal as refusal:
            return [_Part(name, problem=str(refusal))]

    def _zip_parts(self) -> tuple[list[_Part], tuple[str, ...]]:
        if "[Content_Types].xml" in self._archive or "mimetype" in self._archive:
            raise Refusal("this kind of document is not supported. Save it as a PDF or DOCX.")
        named = [(member_name(member), member) for member in self._archive.members]
        named.sort(key=lambda pair: [natural_key(step) for step in pair[0].split("/")])
        parts: list[_Part] = []
        others = []
        for name, member in named:
            if any(map(is_litter, name.split("/"))) or len(parts) > MAX_PAGES:
                continue
            if self._may_hold_pages(name, member):
                parts += self._pages_of(name, member)
            else:
                others.append(name)
        warnings = []
        if others:
            more = f" and {len(others) - _MOST_NAMED:,} more" * (len(others) > _MOST_NAMED)
            listed = ", ".join(others[:_MOST_NAMED]) + more
            warnings.append(f"The ZIP file also holds {listed}, which are not read as pages.")
        if (folders := len({posixpath.dirname(part.name) for part in parts})) > 1:
            warnings.append(
                f"The ZIP file's {folders} folders are read as one document. "
                "If they stand for writers, unpack it and give the folder."
            )
        return parts, tuple(warnings)

    def _may_hold_pages(self, name: str, member: Any) -> bool:
        if posixpath.splitext(name)[1].lower() in SUFFIXES:
            return True
        try:
            head = self._archive.read(member, HEAD_BYTES)
        except ArchiveFault:
            return True  # It then gets a page that says why it cannot be read.
        return bool(format_of(head) or known_but_unsupported(head))

    def _word_parts(self) -> tuple[list[_Part], tuple[str, ...]]:
        pictures, left_out = word_pictures(self._archive, str(self._body))
        parts: list[_Part] = []
        for link, framing in pictures[: MAX_PAGES + 1]:
            if link.external:
                problem = "it is only linked to, and not in the document. Give that file itself."
                parts.append(_Part(link.target[-80:], problem=problem))
            else:
                parts += self._pages_of(link.target, link.target, framing)
        note = f"Pictures in the document's headers, footers or notes ({left_out}) are not read."
        return parts, (note,) if left_out else ()
