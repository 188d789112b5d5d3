"""The letterhead that a lab has set, which takes the place of its own template for one."""

from dataclasses import dataclass, field
from pathlib import Path

from casefiles.records import Originals
from casefiles.reports.pdf.graphics import Image
from casefiles.reports.rendering import logo
from casefiles.reports.wording import Templates
from casefiles.work_records import Letterhead


@dataclass(frozen=True)
class Stationery:
    """`letterhead` is None where none is set. Its crest is among `images`, under its hash."""

    letterhead: Letterhead | None = None
    images: dict[str, Image] = field(default_factory=dict)

    @classmethod
    def of(cls, letterhead: Letterhead | None, read: Originals | None) -> "Stationery":
        if letterhead is None or letterhead == Letterhead():
            return cls()
        crest = letterhead.crest
        return cls(letterhead, {crest: logo(read(crest))} if crest and read else {})

    def templates(self, folder: Path | None) -> "HeadedTemplates":
        return HeadedTemplates(folder, self.letterhead is not None)


class HeadedTemplates(Templates):
    """`used` has the name of each file that was asked for."""

    def __init__(self, lab_templates: Path | None, has_letterhead: bool) -> None:
        super().__init__(lab_templates)
        self.used: list[str] = []
        self._has_letterhead = has_letterhead

    def layers(self, name: str) -> list[Path]:
        self.used.append(name)
        found = super().layers(name)
        return found[:1] if name == "letterhead.xml" and self._has_letterhead else found
