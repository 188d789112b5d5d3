"""What a study is, and what it gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from forensic.methods import Listing
from forensic.methods.protocol import Method
from forensic.validation.trials import Collection, Trial

Row = dict[str, Any]


@dataclass(frozen=True)
class Findings:
    """A table, its plot as PNG, and for some studies a second table that sums the first up."""

    rows: Sequence[Row]
    plot: bytes
    summary: Sequence[Row] = ()


@dataclass(frozen=True)
class Study:
    """`trials` says what to extract from each page; `find` runs them on the whole collection.

    `suits` picks the methods that it can be run on; with None, those whose rows name the study.
    `preferred` is the one to take where the user names none.
    """

    suits: Callable[[Listing], bool] | None
    trials: Callable[[Any], list[Trial]]
    find: Callable[[Collection, list[Trial]], Findings]
    preferred: str | None = None


def name_of(labels: Mapping[str, Any]) -> str:
    return ", ".join(str(label).replace("_", " ") for label in labels.values() if label)


def intervals_of(rows: Sequence[Row]) -> list[tuple[float, float]]:
    return [(row["top1_low"], row["top1_high"]) for row in rows]


def setting_of(collection: Collection, method: Method | None = None) -> str:
    """The second line of a plot's title."""
    sizes = f"{len(collection.writers):,} writers, {len(collection.questioned):,} questioned pages"
    if method is None:
        return sizes
    return f"{method.name}{f' with {method.classifier}' if method.classifier else ''}; {sizes}"
