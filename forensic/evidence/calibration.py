"""A calibration as it is stored: a reference population, its ratios and their validation."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np

from forensic.evidence.captures import AS_GIVEN, CAPTURE_NAMES, PHOTOCOPY
from forensic.evidence.cohort import Cohort
from forensic.evidence.conditions import CLEAN, Condition, WriterMeans
from forensic.evidence.coverage import Coverage, Domain
from forensic.evidence.format_1 import upgraded_arrays
from forensic.evidence.performance import Performance, Validation
from forensic.evidence.ratios import RatioModel
from forensic.evidence.rules import Rules
from forensic.evidence.stored import StoredCalibration
from forensic.evidence.typicality import Gauge, Norms
from forensic.evidence.weighing import Evidence, Party, weigh_all
from forensic.methods import get_method
from forensic.methods.protocol import Calibratable, Transform
from forensic.page import Entry
from recognition.arrays import Array
from recognition.modelfile import ModelFile
from recognition.support.errors import ModelError

MODEL_KIND = "calibration"
_VERSION = 2


@dataclass(frozen=True, eq=False)
class Calibration(StoredCalibration):
    """It depends on the reference population alone, never on who is enrolled."""

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> "Calibration":
        file = ModelFile.from_bytes(data, MODEL_KIND, name)
        if file.settings.get("version", 1) > _VERSION:
            raise ModelError(f"{name}: this was made by a newer release. Upgrade kaippada.")
        return cls(file)

    @property
    def conditions(self) -> Sequence[Mapping[str, Any]]:
        """The validation under each pair of simulated `captures`, and whether it is `covered`."""
        return self.file.settings.get("conditions", ())

    @property
    def measurements(self) -> Mapping[str, Any]:
        """As `variation_of` gives them."""
        return self.file.settings.get("measurements", {})

    @cached_property
    def validation(self) -> Validation:
        plain = dict(self.file.settings["validation"])
        plain["by_amount"] = {name: Performance(**p) for name, p in plain["by_amount"].items()}
        plain |= {name: tuple(plain[name]) for name in ("same_log10", "different_log10")}
        return Validation(**plain)

    def weigh_all(
        self, questioned: Sequence[Party], known: Sequence[Party]
    ) -> list[list[Evidence]]:
        """For each questioned party, the evidence against each known one."""
        return weigh_all(self, questioned, known)

    def weigh(
        self, questioned: Entry, known: Sequence[Entry], involved: Collection[str] = ()
    ) -> Evidence:
        """How much more probable the likeness is if one writer wrote both than if two did."""
        return self.weigh_all([Party([questioned])], [Party(known, frozenset(involved))])[0][0]

    def fits(self, best: Evidence, enrolled_writers: int) -> bool:
        """False if the best of so many writers who did not write the page could well do as well."""
        rules = self.rules
        allowed = rules.false_alarms_if_split if self.validation.split_pages else rules.false_alarms
        return (best.log10_lr or 0) > 0 and best.rarity * enrolled_writers <= allowed

    @cached_property
    def method(self) -> Calibratable:
        return cast(Calibratable, get_method(self.file.settings.get("method", "auto")))

    @cached_property
    def rules(self) -> Rules:
        return Rules(**self.file.settings.get("rules", {}))

    @cached_property
    def align(self) -> Transform:
        return self.method.aligner(self._means.rows(CLEAN, ()))

    @cached_property
    def coverage(self) -> Coverage:
        copying = self._means.shift(PHOTOCOPY, ())
        if copying is None:
            copying = self._arrays.get("copying")
        domains = {
            name: Domain(
                Norms(*self._parts(name, "log_amounts", "centres", "spreads")),
                self._arrays[f"{name}.limits"],
            )
            for name in self._means.by_capture
        }
        gauge = Gauge.of(self._means.rows(CLEAN, ()), copying, self.method)
        return Coverage(gauge, domains, self.rules)

    def ratios(self, condition: Condition) -> RatioModel | None:
        """None for a condition that was not measured, or that told writers apart poorly."""
        covered = [tuple(each["captures"]) for each in self.conditions if each["covered"]]
        if condition not in (CLEAN, *covered):
            return None
        weights, bounds, tail = self._parts("+".join(condition), "weights", "bounds", "tail")
        return RatioModel(weights, bounds, tail, self.rules)

    @lru_cache(12)  # noqa: B019 - at worst a few calibrations stay alive.
    def cohort(self, condition: Condition, without: frozenset[str]) -> Cohort:
        """Writers who take part in a comparison are left out, or they would rival themselves."""
        numbers = [number for number, name in enumerate(self.writers) if name in without]
        if len(rows := self._means.rows(condition, numbers)) < self.rules.least_cohort:
            rows = self._means.rows(condition, ())
        return Cohort.of(rows, self.method, self.rules)

    @cached_property
    def _arrays(self) -> Mapping[str, Array]:
        if "version" in self.file.settings:
            return self.file.arrays
        return upgraded_arrays(self.file.arrays, self.method, self.rules)

    @cached_property
    def _means(self) -> WriterMeans:
        captures = (name for name in CAPTURE_NAMES if f"{name}.means" in self._arrays)
        stored = {name: self._parts(name, "writers", "means") for name in captures}
        assert AS_GIVEN in stored
        return WriterMeans({name: (who, m.astype(np.float32)) for name, (who, m) in stored.items()})

    def _parts(self, owner: str, *fields: str) -> list[Array]:
        return [self._arrays[f"{owner}.{field}"] for field in fields]
