"""A calibration for signatures as it is stored, and the weighing of a score by it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from forensic.evidence import Evidence, Party, Performance, Validation
from forensic.evidence.stored import StoredCalibration
from forensic.methods.protocol import Entry
from forensic.signatures.domain import outside
from forensic.signatures.signature import Signature
from forensic.signatures.specimens import Basis, Specimens
from recognition.arrays import Array
from recognition.modelfile import ModelFile

MODEL_KIND = "signature calibration"
NO_SIMULATIONS = (
    "The calibration holds no simulations, so it cannot weigh the proposition that someone "
    "imitated this signature, and there is no likelihood ratio. Calibrate with genuine/ and "
    "simulated/ folders under each signer."
)
_WEAK_CLLR = 0.75
_WEAK = (
    "In its validation this calibration told genuine signatures from simulations poorly, so its "
    "ratios say little."
)


@dataclass(frozen=True)
class SignatureValidation(Validation):
    """The different-writer pairs are simulations, if the population has any; else other signers.

    The main figures are for so many `specimens`, and `by_amount` has other numbers of them.
    """

    simulations: int
    specimens: int
    medium: str


def log10_ratios(line: Array, scores: Array) -> Array:
    return np.asarray((line[0] * scores + line[1]) / np.log(10))


@dataclass(frozen=True, eq=False)
class SignatureCalibration(StoredCalibration):
    conditions: ClassVar[Sequence[Mapping[str, Any]]] = ()
    measurements: ClassVar[Mapping[str, Any]] = {}

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> "SignatureCalibration":
        return cls(ModelFile.from_bytes(data, MODEL_KIND, name))

    @cached_property
    def validation(self) -> SignatureValidation:
        plain = dict(self.file.settings["validation"])
        amounts = {name: Performance(**each) for name, each in plain.pop("by_amount").items()}
        plain |= {name: tuple(plain[name]) for name in ("same_log10", "different_log10")}
        return SignatureValidation(**plain, by_amount=amounts)

    def not_covering(self, questioned: Entry, known: Sequence[Entry]) -> str | None:
        """Why its ratios would not hold for these signatures, and the remedy."""
        basis = str(Basis.of([Signature.of(each) for each in (questioned, *known)]))
        if basis != self.validation.medium:
            why = (
                f"it is for {self.validation.medium}, and they are of {basis}. Calibrate on "
                "signatures recorded in the same way"
            )
        else:
            why = outside(self.file.arrays, questioned, known) or ""
        return (why and f"The calibration does not cover these signatures: {why}.") or None

    def count_for(self, specimens: int) -> int:
        """The number of specimens whose ratios are used: the greatest measured that is not more."""
        return max(count for count in self.file.arrays["counts"].tolist() if count <= specimens)

    def ratio(self, score: float, specimens: int) -> tuple[float, bool]:
        """The log10 ratio against this calibration's own rival, and whether a bound held it."""
        model = self.file.arrays["models"][self.file.arrays["counts"] == self.count_for(specimens)][
            0
        ]
        free = float(log10_ratios(model, np.array(score)))
        held = float(np.clip(free, *model[2:]))
        return held, held != free

    def weigh(self, score: float, questioned: Entry, known: Sequence[Entry]) -> Evidence:
        """There is a ratio only against simulation."""
        why = self.not_covering(questioned, known)
        if why or not self.validation.simulations:
            return Evidence(score, None, withheld=why or NO_SIMULATIONS)
        weak = (_WEAK,) if self.validation.cllr > _WEAK_CLLR else ()
        return Evidence(score, *self.ratio(score, len(known)), warnings=weak)

    def weigh_all(
        self, questioned: Sequence[Party], known: Sequence[Party]
    ) -> list[list[Evidence]]:
        def weighed(asked: Entry, entries: Sequence[Entry]) -> Evidence:
            signature = Signature.of(asked)
            alike = [each for each in entries if Signature.of(each).medium == signature.medium]
            specimens = Specimens.for_one(signature, [Signature.of(each) for each in alike])
            return self.weigh(specimens.likeness(signature).score, asked, alike)

        return [[weighed(one.entries[0], other.entries) for other in known] for one in questioned]

    def fits(self, best: Evidence, enrolled_writers: int) -> bool:
        """Others' own signatures lie farther off than simulations do, however many are enrolled."""
        return (best.log10_lr or 0) > 0
