"""One signature, set of initials or short word, on paper or from a pen tablet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from forensic.instructions import Instructions
from forensic.kinds.kind import Kind
from forensic.methods.protocol import Method
from forensic.page import Entry, Page, Region, Writing

GENUINE = "genuine"
_SIMULATED = ("simulated", "simulations", "forged", "forgeries")


def origin_of(file: str) -> str | None:
    """ "genuine" or "simulated", if the file lies in a folder so named, or just below one."""
    for folder in PureWindowsPath(file.lower()).parts[-2:-4:-1]:  # Either slash parts it.
        if folder == GENUINE:
            return GENUINE
        if folder in _SIMULATED:
            return "simulated"
    return None


class SignatureKind(Kind):
    name = "signature"
    noun = "signatures"
    default_method = "signature"
    by_specimens = True
    uncalibrated = (
        "This lab is not calibrated for signatures, so there is no likelihood ratio. Run 'kaippada "
        "calibrate --kind signature' on other signers, each with genuine/ and simulated/ folders."
    )

    def count_pages(self, data: bytes, name: str) -> int:
        if _from_tablet(data):
            from forensic.signatures.on_tablet import ink_samples

            return len(ink_samples(data, name))
        from forensic.loading import count_pages

        return count_pages(data, name)

    def read(self, data: bytes, name: str, number: int) -> Page:
        if _from_tablet(data):
            return self.open(data, name, number, None, "auto")[0]
        from forensic.loading import read_page

        return read_page(data, name, number)

    def open(
        self,
        data: bytes,
        name: str,
        number: int,
        region: Region | None,
        binarization: str,
        instructions: Instructions | None = None,
    ) -> tuple[Page, Writing]:
        if _from_tablet(data):
            from forensic.signatures.on_tablet import open_tablet

            return open_tablet(data, name, number, region)
        from forensic.signatures.on_paper import find_signature

        page = self.read(data, name, number)
        return page, find_signature(page, region, binarization, instructions)

    def is_simulation(self, file: str) -> bool:
        return origin_of(file) not in (None, GENUINE)

    def annotate(self, entry: Entry, writing: Writing) -> Entry:
        from forensic.signatures.copies import fingerprint
        from forensic.signatures.signature import Signature

        return replace(
            super().annotate(entry, writing), fingerprint=fingerprint(Signature.of(entry))
        )

    def copy_shortlist(self) -> Any:
        from forensic.signatures.copies import InvariantShortlist

        return InvariantShortlist()

    def copy_finder(self, entries: Sequence[Entry]) -> Callable[[Entry], list[int]]:
        from forensic.signatures.copies import CopySearch, Figure
        from forensic.signatures.signature import Signature

        search = CopySearch([Signature.of(each) for each in entries])
        return lambda entry: search.of(Figure(Signature.of(entry)))

    def score(self, questioned: Entry, known: Sequence[Entry]) -> float:
        from forensic.signatures.signature import Signature
        from forensic.signatures.specimens import Specimens

        asked = Signature.of(questioned)
        return Specimens.for_one(asked, [*map(Signature.of, known)]).likeness(asked).score

    def describe_reference(self, writing: Writing, method: Method) -> Any:
        from forensic.evidence.signatures import Reference

        return Reference(self.annotate(method.describe(writing), writing))

    def label_reference(self, described: Any, file: str) -> Any:
        return replace(described, simulated=self.is_simulation(file))

    def unfit_references(self, pages: Sequence[Any], method: Method) -> dict[int, str]:
        from forensic.evidence.signatures import unfit_references

        return unfit_references(pages)

    def plan_studies(self, writers: Sequence[str], hashes: Sequence[str]) -> Mapping[int, Any]:
        return {}

    def calibrate(
        self, pages: Sequence[Any], writers: Sequence[str], hashes: Sequence[str], method: Method
    ) -> Any:
        from forensic.evidence.signatures import calibrate

        return calibrate(pages, writers, hashes, method.model_id)

    def load_calibration(self, data: bytes, name: str) -> Any:
        from forensic.evidence.signatures import SignatureCalibration

        return SignatureCalibration.from_bytes(data, name)

    def verbal(self, log10_lr: float) -> str:
        from forensic.evidence.specimen_wording import verbal

        return verbal(log10_lr)


def _from_tablet(data: bytes) -> bool:
    from recognition.ink.formats import is_ink

    return is_ink(data)
