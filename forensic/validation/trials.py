"""A trial is one way to identify the questioned pages. Trials share whatever entries they can."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from forensic.methods.protocol import Entry, Method
from forensic.page import Page, Writing
from forensic.validation.portions import portion_of
from recognition.support.errors import UnsuitableError

Key = tuple[str, str, str | None, str | None]
Entries = dict[Key, Entry]


@dataclass(frozen=True, eq=False)
class Trial:
    """`labels` name it in a table. With a `feature`, only that part of each entry is used.

    A `portion` of each questioned page may be taken, or the page put under a `condition`. The
    known pages stay whole, and clean unless the condition is `on_both_sides`.
    """

    method: Method
    labels: Mapping[str, str | int] = field(default_factory=dict)
    feature: str | None = None
    portion: str | None = None
    condition: str | None = None
    on_both_sides: bool = False

    @property
    def known_key(self) -> Key:
        return self.method.name, self.method.model_id, None, None

    @property
    def questioned_key(self) -> Key:
        return self.method.name, self.method.model_id, self.portion, self.condition


def describe_known(trials: Iterable[Trial], writing: Writing) -> Entries:
    """Raises UnsuitableError if any trial cannot use the page, so that all have the same pages."""
    methods = {trial.known_key: trial.method for trial in trials}
    return {key: method.describe(writing) for key, method in methods.items()}


def describe_questioned(trials: Iterable[Trial], writing: Writing) -> Entries:
    """As `describe_known`, with the portions too. One that is unsuitable has no entry."""
    trials = list(trials)
    entries = describe_known(trials, writing)
    for trial in trials:
        if trial.portion:
            with suppress(UnsuitableError):
                part = portion_of(writing, trial.portion)
                entries[trial.questioned_key] = trial.method.describe(part)
    return entries


def describe_degraded(trials: Iterable[Trial], page: Page) -> Entries:
    """The entries of the page under each trial's condition, where it is still suitable."""
    from forensic.cleaning import prepare
    from forensic.validation.clutter import CLUTTER
    from forensic.validation.conditions import CONDITIONS

    entries, changes = {}, CONDITIONS | CLUTTER
    for trial in trials:
        if trial.condition:
            with suppress(UnsuitableError):
                writing = prepare(changes[trial.condition](page))
                entries[trial.questioned_key] = trial.method.describe(writing)
    return entries
