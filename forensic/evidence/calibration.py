"""A calibration: a reference population, the ratios learnt from it, and their validation."""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np

from forensic.evidence.cohort import Cohort
from forensic.evidence.pairs import LINE, PAGE, WORDS, Pairs, Pieces, folds
from forensic.evidence.performance import Performance, Validation, performance, quantiles
from forensic.evidence.ranges import ReferenceRanges
from forensic.evidence.ratios import RatioModel
from forensic.evidence.reference import ReferencePage
from forensic.methods import get_method
from forensic.methods.protocol import Calibratable, Entry, Method, Transform
from recognition.arrays import Array
from recognition.distances import unit_rows
from recognition.modelfile import ModelFile
from recognition.support.errors import InputError

FEWEST_WRITERS = 10
_KIND = "calibration"
_FALSE_ALARMS = 0.03
# Other writers' whole pages score higher than the halves that a split calibration saw.
_FALSE_ALARMS_IF_SPLIT = 0.005
_SPLIT_WARNING = (
    f"Fewer than {FEWEST_WRITERS} reference writers gave two pages, so the calibration compared "
    "halves of one page. For pages written on different occasions its error rates are too low, and "
    "its ratios lean against the true writer. Calibrate with two pages a writer."
)
_WEAK_CLLR = 0.75
_WEAK_WARNING = (
    "In its validation this calibration told writers apart poorly, so its ratios say little. "
    "Calibrate with more writing from each writer."
)


class TooFewWriters(InputError):
    """The reference population cannot support a likelihood ratio."""


@dataclass(frozen=True)
class Evidence:
    """`bounded` means held at the limit; `rarity` is the share of others who score as high."""

    score: float
    log10_lr: float
    bounded: bool
    rarity: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Calibration:
    """It depends on the reference population alone, never on who is enrolled."""

    file: ModelFile

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> "Calibration":
        return cls(ModelFile.from_bytes(data, _KIND, name))

    def to_bytes(self) -> bytes:
        return self.file.to_bytes()

    @property
    def id(self) -> str:
        return self.file.id

    @property
    def model_id(self) -> str:
        return str(self.file.settings["model_id"])

    @property
    def writers(self) -> tuple[str, ...]:
        return tuple(self.file.settings["writers"])

    @property
    def hashes(self) -> Mapping[str, str]:
        """The writer of each file of the population, by its hash."""
        return self.file.settings["hashes"]

    @cached_property
    def method(self) -> Calibratable:
        return cast(Calibratable, get_method(self.file.settings.get("method", "auto")))

    @cached_property
    def validation(self) -> Validation:
        plain = dict(self.file.settings["validation"])
        plain["by_amount"] = {name: Performance(**p) for name, p in plain["by_amount"].items()}
        plain |= {name: tuple(plain[name]) for name in ("same_log10", "different_log10")}
        return Validation(**plain)

    def weigh(
        self, questioned: Entry, known: Sequence[Entry], involved: Collection[str] = ()
    ) -> Evidence:
        """How much more probable the likeness is if one writer wrote both than if two did.

        Reference writers who are `involved` are set aside, or a writer would count as their own
        rival.
        """
        align, cohort = _reference(self, frozenset(involved))
        asked = align(questioned.vector[None])
        theirs = unit_rows(align(np.stack([entry.vector for entry in known])).sum(0, keepdims=True))
        score = cohort.scores(np.vstack([asked, theirs]))[0, 1]
        amounts = np.array([questioned.amount, sum(entry.amount for entry in known)])
        ratios, usual = RatioModel(**self._part("ratios")), ReferenceRanges(**self._part("usual"))
        ratio, bounded = ratios.log10_lr(np.array(score), amounts)
        unlike = {
            "questioned page is": list(usual.differences(questioned, self.method)),
            "known pages are": _shared(
                [list(usual.differences(entry, self.method)) for entry in known]
            ),
        }
        warnings = [
            f"The {pages} unlike the reference population ({'; '.join(signs)}), so the "
            "calibration may not hold. Calibrate on pages like these."
            for pages, signs in unlike.items()
            if signs
        ]
        warnings += [_SPLIT_WARNING] if self.validation.split_pages else []
        warnings += [_WEAK_WARNING] if self.validation.cllr > _WEAK_CLLR else []
        rarity = float(ratios.rarity(np.array(score), amounts))
        return Evidence(float(score), float(ratio), bool(bounded), rarity, tuple(warnings))

    def fits(self, best: Evidence, enrolled_writers: int) -> bool:
        """False if the best of so many writers who did not write the page could well do as well."""
        allowed = _FALSE_ALARMS_IF_SPLIT if self.validation.split_pages else _FALSE_ALARMS
        return best.log10_lr > 0 and best.rarity * enrolled_writers <= allowed

    def _part(self, part: str) -> dict[str, Any]:
        named = ((name.partition("."), array) for name, array in self.file.arrays.items())
        return {field: array for (owner, _, field), array in named if owner == part}


@lru_cache(4)
def _reference(calibration: Calibration, without: frozenset[str]) -> tuple[Transform, Cohort]:
    means = calibration.file.arrays["means"].astype(np.float32)
    means = means[[name not in without for name in calibration.writers[: len(means)]]]
    return calibration.method.aligner(means), Cohort.of(means, calibration.method)


def calibrate(
    pages: Sequence[ReferencePage], writers: Sequence[str], hashes: Sequence[str], method: Method
) -> Calibration:
    """Learn and validate likelihood ratios, given each page's writer and its file's hash."""
    counts = {name: writers.count(name) for name in set(writers)}
    if len(counts) < FEWEST_WRITERS:
        raise TooFewWriters(
            f"A calibration needs at least {FEWEST_WRITERS} writers, and this population has "
            f"{len(counts)}. Give two pages each by as many writers as you can: N writers support "
            "a likelihood ratio of about N at most."
        )
    # Writers with two pages are dealt out first, so that every fold has some.
    names = sorted(counts, key=lambda name: (counts[name] < 2, _shuffled(name)))
    order = sorted(range(len(pages)), key=lambda page: (hashes[page], writers[page]))
    numbers = {name: number for number, name in enumerate(names)}
    owners = np.array([numbers[writers[page]] for page in order])
    paired = sum(count > 1 for count in counts.values())
    split = paired < FEWEST_WRITERS
    paired = len(names) if split else paired
    scoring = cast(Calibratable, method)
    pieces = Pieces.of([pages[p] for p in order], owners, split, scoring)
    everyone = np.arange(len(names))

    def ratios_from(some: Array) -> RatioModel:
        return RatioModel.fit(pieces.cross_validated(some), len(some), int(np.sum(some < paired)))

    tests = [(pieces.among(group, rest), ratios_from(rest)) for group, rest in folds(everyone)]
    tested = Pairs.joined([pairs for pairs, _ in tests])
    found = np.concatenate([model.log10_lr(p.scores, p.amounts)[0] for p, model in tests])
    validation = _validation(tested, found, len(names), len(pages), paired, split)
    parts = {
        "ratios": RatioModel.fit(tested, len(names), paired),
        "usual": ReferenceRanges.of([page.whole for page in pages], scoring),
    }
    arrays = {f"{name}.{key}": a for name, part in parts.items() for key, a in vars(part).items()}
    settings = {
        "model_id": method.model_id,
        "writers": names,
        "hashes": dict(sorted(zip(hashes, writers, strict=True))),
        "validation": asdict(validation),
    }
    arrays["means"] = pieces.means(everyone).astype(np.float16)
    return Calibration(ModelFile(_KIND, f"{len(pages)} reference pages", settings, arrays))


def _validation(
    pairs: Pairs, found: Array, writers: int, pages: int, paired: int, split: bool
) -> Validation:
    def sides(kind: int) -> tuple[Array, Array]:
        rows = (pairs.kind == kind) & pairs.against_page
        return found[rows & pairs.same], found[rows & ~pairs.same]

    kinds = {"page": PAGE, "line": LINE, "words": WORDS}
    by_amount = {name: performance(*sides(kind)) for name, kind in kinds.items()}
    same, different = sides(PAGE)
    return Validation(
        **vars(by_amount["page"]),
        writers=writers,
        pages=pages,
        paired_writers=paired,
        split_pages=split,
        limit_log10=round(float(np.log10(writers)), 4),
        by_amount=by_amount,
        same_log10=quantiles(same),
        different_log10=quantiles(different),
    )


def _shuffled(name: str) -> bytes:
    return hashlib.sha256(name.encode(errors="replace")).digest()


def _shared(signs: Sequence[list[str]]) -> list[str]:
    return [sign for sign in signs[0] if all(sign in others for others in signs)]
