"""Kinds of running text, whose copies are found by a fingerprint of the strokes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from forensic.kinds.kind import Kind
from forensic.page import Entry, Writing

if TYPE_CHECKING:
    from forensic.screening.copies import Shortlist


class Fingerprinted(Kind):
    def annotate(self, entry: Entry, writing: Writing) -> Entry:
        from forensic.screening.fingerprints import fingerprint

        return replace(super().annotate(entry, writing), fingerprint=fingerprint(writing))

    def copy_finder(self, entries: Sequence[Entry]) -> Callable[[Entry], list[int]]:
        from forensic.screening.copies import Fingerprints

        index = Fingerprints([entry.fingerprint for entry in entries])
        return lambda entry: index.holding(entry.fingerprint)

    def copy_shortlist(self) -> "Shortlist":
        from forensic.screening.copies import Shortlist

        return Shortlist()
