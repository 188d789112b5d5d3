"""The method that suits a kind of page, and the job of describing pages with it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from forensic.kinds import KINDS
from forensic.methods import AUTO, get_method, listing_of
from forensic.methods.protocol import Method
from forensic.page import Entry, Writing
from recognition.arrays import Array
from recognition.support.errors import ModelError, UsageError


def method_for(kind: str, name: str = AUTO, classifier: str | None = None) -> Method:
    """The named method, if it suits the kind. "auto" stands for the kind's own default."""
    chosen = KINDS[kind].default_method if name == AUTO else name
    listing, noun = listing_of(chosen), KINDS[kind].noun
    if listing.kind != kind:
        raise UsageError(
            f"The method '{name}' is for {KINDS[listing.kind].noun}, and these pages are {noun}. "
            "Leave out --method."
        )
    if classifier and not listing.takes_classifier:
        raise UsageError(f"The method '{chosen}' takes no classifier. Leave out --classifier.")
    return get_method(chosen, classifier)


def kinds_for(method: str, present: Iterable[str]) -> list[str]:
    """The kinds to work on: those `present`, in the table's order, unless a method is named."""
    if method != AUTO:
        return [listing_of(method).kind]
    return sorted(set(present), key=list(KINDS).index)


@dataclass(frozen=True)
class Described:
    """`to_page` is that of the Writing."""

    entry: Entry
    method: str
    model_id: str
    to_page: Array | None = None


@dataclass(frozen=True)
class Describe:
    """A worker's job: the entry of a page's writing, by a method that is loaded on first use."""

    kind: str
    name: str = AUTO
    classifier: str | None = None
    model_id: str | None = None

    @classmethod
    def of(cls, kind: str, method: Method) -> "Describe":
        """The job that is to be done with this very model."""
        return cls(kind, method.name, method.classifier, method.model_id)

    @cached_property
    def _method(self) -> Method:
        method = method_for(self.kind, self.name, self.classifier)
        if self.model_id not in (None, method.model_id):
            raise ModelError(
                f"A worker has model {method.model_id}, not {self.model_id}. "
                "Install the same release of kaippada on every worker."
            )
        return method

    def __call__(self, writing: Writing) -> Described:
        entry = KINDS[self.kind].annotate(self._method.describe(writing), writing)
        return Described(entry, self._method.name, self._method.model_id, writing.to_page)
