"""The templates' filters: how numbers, times and names of pages are written."""

import unicodedata
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any

from casefiles.records import PageResult


def ratio(log10_lr: float) -> str:
    """The larger of a ratio and its reciprocal, to two figures."""
    return f"{float(f'{10 ** abs(log10_lr):.2g}'):,.10g}"


def percent(fraction: float) -> str:
    """A rate that is not zero is never printed as zero."""
    return "under 0.1%" if 0 < fraction < 0.0005 else f"{fraction:.1%}"


def moment(time: str) -> str:
    return datetime.fromisoformat(time).astimezone(UTC).strftime("%Y-%m-%d %H:%M UTC")


def counted(count: float, noun: str) -> str:
    return f"{count:,g} {noun}{'' if count == 1 else 's'}"


def page_title(page: PageResult) -> str:
    """The exhibit's label, or else the file's name as it was given."""
    return (page.exhibit or page.file) + (f", page {page.page}" if page.page > 1 else "")


def settings(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name.replace('_', ' ')} {_setting(v)}" for name, v in values.items())


def sentence(text: str) -> str:
    """With a full stop. Its first word may be a file's name, so its case is left alone."""
    return text if not text or text.rstrip().endswith((".", "?", "!")) else f"{text}."


def letter(label: str) -> str:
    """A sign is shown on a dotted circle, where its consonant would be."""
    return f"◌{label}" if label and unicodedata.category(label[0])[0] == "M" else label


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_setting, value))})"
    if isinstance(value, Mapping):
        return f"({settings(value)})"
    return f"{value:g}" if isinstance(value, float) else str(value)


FILTERS: dict[str, Callable[..., str]] = {
    each.__name__: each  # type: ignore[misc]
    for each in (ratio, percent, moment, counted, page_title, settings, sentence, letter)
}
