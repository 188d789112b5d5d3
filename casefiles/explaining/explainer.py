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

# The pages last used are held: those of one comparison unless they are huge, and more while small.
_PAGES_HELD, _MOST_PIXELS, _SPARE_BYTES = KNOWN_PAGES + 2, 450e6, 300e6
_WRITING_BYTES = 20e6  # With what is worked out of it.

Made = TypeVar("Made")
Opened = tuple[Page, Writing]
CachedEntry = Callable[[Method, PageResult], Entry | None]


@dataclass(frozen=True)
class Explained:
    """`known` has the writer's pages that could be opened, as the explanation numbers them."""

    questioned: Opened
    known: tuple[tuple[PageResult, Opened], ...]
    explanation: Explanation


class Explainer:
    """A page that cannot be opened is told to `on_failure`, which may raise, and is left out.

    `cached` may give the entry of a page that is not shown, to spare cleaning it again.
    """

    def __init__(
        self,
        originals: Originals,
        on_failure: Callable[[PageResult, InputError], None],
        cached: CachedEntry | None = None,
    ) -> None:
        self.steps: dict[Hashable, tuple[Step, ...]] = {}
        self._originals, self._on_failure, self._cached = originals, on_failure, cached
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
        if opened := self._opened(result):
            self.steps[identity(result)] = opened[1].steps
        return opened

    def _opened(self, result: PageResult) -> Opened | None:
        key = identity(result), result.agreement
        try:
            if key in self._held:
                opened = self._held.pop(key)
            else:
                opened = open_page(self._originals(result.sha256 or ""), result)
        except InputError as error:
            self._on_failure(result, error)
            opened = None
        self._held[key] = opened
        while len(self._held) > 1 and self._holds_too_much():
            del self._held[next(iter(self._held))]
        return opened

    def _holds_too_much(self) -> bool:
        pages = [each[0] for each in self._held.values() if each]
        grey = sum(page.grey.nbytes for page in pages)
        rest = sum(_WRITING_BYTES + getattr(page.colour, "nbytes", 0) for page in pages)
        return grey > _MOST_PIXELS or (len(pages) > _PAGES_HELD and grey + rest > _SPARE_BYTES)

    def _entries(self, subject: Subject, method: Method) -> list[Entry]:
        if not isinstance(method, Attributing):
            return []
        return [entry for page in subject.contrasted if (entry := self._entry(page, method))]

    def _entry(self, page: PageResult, method: Method) -> Entry | None:
        """Its `steps` go unnoted, so that a report is the same with and without the cache."""
        key = method.model_id, identity(page), page.agreement
        if key not in self._made:
            entry = self._cached(method, page) if self._cached and not page.agreement else None
            if entry is None and (opened := self._opened(page)):
                entry = method.describe(opened[1])
            self._made[key] = entry
        return self._made[key]


def _method_of(subject: Subject) -> Method | None:
    """The method that gave the score, if it scored by itself and this release still has it."""
    if subject.classifier or (name := recorded_method(subject.method)) not in METHODS:
        return None
    method = get_method(name)
    return method if reads(method, subject.model_id) else None
