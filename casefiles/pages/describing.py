"""The method that suits a kind of page, and the job of describing pages with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from casefiles.records import Kind
from forensic.methods import get_method
from forensic.methods.protocol import Entry, Method
from forensic.page import Writing
from recognition.support.errors import ModelError, UsageError

INK_METHOD = "pen-path"


def uncalibrated_score(kind: Kind, questioned: Entry, known: Sequence[Entry]) -> float:
    if kind == "ink":
        from forensic.methods.pen_path import similarity

        return similarity(questioned, known)
    from forensic import evidence

    return evidence.uncalibrated_score(questioned, known)


def method_for(kind: Kind, name: str = "auto", classifier: str | None = None) -> Method:
    if kind == "scan" and name == INK_METHOD:
        raise UsageError(f"The method '{name}' is for pen input, and these pages are scans.")
    if kind == "ink" and (name not in ("auto", INK_METHOD) or classifier):
        raise UsageError(
            "Pen input has one method of its own. Leave out --method and --classifier."
        )
    return get_method(INK_METHOD if kind == "ink" else name, classifier)


@dataclass(frozen=True)
class Described:
    entry: Entry
    method: str
    model_id: str


@dataclass(frozen=True)
class Describe:
    """A worker's job: the entry of a page's writing, by a method that is loaded on first use."""

    kind: Kind
    name: str = "auto"
    classifier: str | None = None
    model_id: str | None = None

    @classmethod
    def by(cls, kind: Kind, method: Method) -> dict[Kind, "Describe"]:
        """The job for pages of one kind, to be done with this very model."""
        return {kind: cls(kind, method.name, method.classifier, method.model_id)}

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
        return Described(self._method.describe(writing), self._method.name, self._method.model_id)
