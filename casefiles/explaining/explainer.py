"""Pages opened again from their originals, and the explanation of a comparison among them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from casefiles.explaining.subject import KNOWN_PAGES, Subject, identity
from casefiles.pages.kinds import open_page
from casefiles.records import Originals, PageResult
from forensic.evidence.variation import Measurement, compare_profiles, profile
from forensic.explanation.comparison import Explanation
from forensic.kinds import KINDS
from forensic.methods import METHODS, get_method, recorded_method
from forensic.methods.protocol import Attributing, Method, reads
from forensic.page import Entry, Page, Step, Writing
from recognition.support.errors import InputError

# A page at full size is large, so only the last few used are held.
_PAGES_HELD, _PIXELS_HELD = KNOWN_PAGES + 2, 450e6

Made = TypeVar("Made")
Opened = tuple[Page, Writing]


@dataclass(frozen=True)
class Explained:
    """`known` has the writer's pages that could be opened, as the explanation numbers them."""

    questioned: Opened
    known: tuple[tuple[PageResult, Opened], ...]
    explanation: Explanation


class Explainer:
    """A page that cannot be opened is told to `on_failure`, which may raise, and is left out."""

    def __init__(
        self, originals: Originals, on_failure: Callable[[PageResult, InputError], None]
    ) -> None:
        self.steps: dict[Hashable, tuple[Step, ...]] = {}
        self._originals, self._on_failure = originals, on_failure
        self._held: dict[Hashable, Opened | None] = {}
        self._made: dict[Hashable, Any] = {}

    def explain(self, subject: Subject, pairs: int) -> Explained | None:
        asked = self.open(subject.questioned)
        known = tuple((page, opened) for page in subject.known if (opened := self.open(page)))
        if not asked or not known:
            return None
        method = _method_of(subject)
        others = self._entries(subject, method) if method else []
        kind = KINDS[subject.questioned.kind]
        explanation = kind.explain(asked, [opened for _, opened in known], others, method, pairs)
        return Explained(asked, known, explanation)

    def measurements(self, subject: Subject) -> tuple[Measurement, ...]:
        asked, *known = (
            self.once("profile", page, lambda _, writing: profile(writing))
            for page in (subject.questioned, *subject.known)
        )
        return compare_profiles(asked, [*filter(None, known)], subject.variation) if asked else ()

    def once(
        self, what: str, result: PageResult, make: Callable[[Page, Writing], Made]
    ) -> Made | None:
        """What `make` gives for a page, kept under the name `what`."""
        key = what, identity(result), result.agreement
        if key not in self._made:
            opened = self.open(result)
            self._made[key] = make(*opened) if opened else None
        return self._made[key]

    def open(self, result: PageResult) -> Opened | None:
        key = identity(result), result.agreement
        try:
            if key in self._held:
                opened = self._held.pop(key)
            else:
                opened = open_page(self._originals(result.sha256 or ""), result)
                self.steps[identity(result)] = opened[1].steps
        except InputError as error:
            self._on_failure(result, error)
            opened = None
        self._held[key] = opened
        while len(self._held) > _PAGES_HELD or self._pixels_held() > _PIXELS_HELD:
            del self._held[next(iter(self._held))]
        return opened

    def _pixels_held(self) -> int:
        return sum(each[0].grey.size for each in self._held.values() if each)

    def _entries(self, subject: Subject, method: Method) -> list[Entry]:
        if not isinstance(method, Attributing):
            return []
        made = (
            self.once(method.model_id, page, lambda _, writing: method.describe(writing))
            for page in subject.contrasted
        )
        return [entry for entry in made if entry]


def _method_of(subject: Subject) -> Method | None:
    """The method that gave the score, if it scored by itself and this release still has it."""
    if subject.classifier or (name := recorded_method(subject.method)) not in METHODS:
        return None
    method = get_method(name)
    return method if reads(method, subject.model_id) else None
