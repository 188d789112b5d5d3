"""Weighing each questioned signature against each signer's specimens."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

import numpy as np

from casefiles.examining.choosing import Choice, Loaded
from casefiles.examining.suspects import Known, Suspect
from casefiles.pages.processing import page_name
from casefiles.records import Comparison, PageResult
from casefiles.regions import region_text
from forensic.evidence import specimen_wording as wording
from forensic.signatures.copies import CopySearch, Figure, Superposition, superpose
from forensic.signatures.record import SpecimenFinding
from forensic.signatures.signature import ON_MEDIUM, Signature
from forensic.signatures.specimens import ADVISED_SPECIMENS, Likeness, Specimens

if TYPE_CHECKING:
    from forensic.evidence.signatures import SignatureCalibration

# For a signer who has no specimen to compare with: below any score that can be reached.
NO_SCORE = -99.0
_NOTABLE_TURN = np.radians(20)
_UNLIKE_PENS = 1.6


@dataclass(frozen=True, eq=False)
class _Item:
    """`place` is among the examination's questioned or known pages."""

    page: PageResult
    known: Known
    place: int

    @cached_property
    def signature(self) -> Signature:
        return Signature.of(self.known[1])

    @cached_property
    def figure(self) -> Figure:
        return Figure(self.signature)

    @property
    def name(self) -> str:
        where = f" (region {region_text(self.page.region)})" if self.page.region else ""
        return self.page.item or page_name(self.page) + where


def weigh_signatures(
    read: Sequence[tuple[PageResult, object]],
    suspects: Sequence[Suspect],
    known: Sequence[PageResult],
    choice: Choice,
) -> list[PageResult]:
    """The questioned pages with their comparisons. `read` has each with its entry, if any."""
    asked = [_Item(each[0], cast(Known, each), at) for at, each in enumerate(read) if each[1]]
    places = {id(page): at for at, page in enumerate(known)}
    theirs = [[_Item(k[0], k, places[id(k[0])]) for k in each.read] for each in suspects]
    search = CopySearch([each.signature for each in asked])
    results = [page for page, _ in read]
    for one in asked:
        if not any(each.signature.medium == one.signature.medium for s in theirs for each in s):
            results[one.place] = replace(one.page, status="unsuitable", reason=_other_medium(one))
    twins = [search.of(one.figure, but=at) for at, one in enumerate(asked)]
    # By signer, so that each one's specimens are prepared once.
    for suspect, items in zip(suspects, theirs, strict=True):
        for one, copies in zip(asked, twins, strict=True):
            if (page := results[one.place]).status == "ok":
                found = _comparison(one, suspect, items, [asked[at] for at in copies], choice)
                results[one.place] = replace(page, comparisons=(*page.comparisons, found))
    return results


def _other_medium(one: _Item) -> str:
    return (
        f"{one.name}: this signature is {ON_MEDIUM[one.signature.medium]}, and no specimen is. "
        "Paper and tablet are not compared, since people sign differently on each. Give specimens "
        "made in the same way."
    )


def _comparison(
    one: _Item, suspect: Suspect, items: Sequence[_Item], twins: Sequence[_Item], choice: Choice
) -> Comparison:
    alike = [each for each in items if each.signature.medium == one.signature.medium]
    used = [each for each in alike if any(each.page is page for page in suspect.pages)] or alike[:1]
    if not used:
        why = _other_medium(one)
        return Comparison(suspect.name, NO_SCORE, warnings=(why,), withheld=why)
    specimens = Specimens.for_one(one.signature, [each.signature for each in used])
    likeness = specimens.likeness(one.signature)
    laid = [(superpose(each.figure, one.figure), each) for each in items]
    best, closest = max(laid, key=lambda pair: (pair[0].is_copy, pair[0].share))
    finding = replace(_finding(specimens, likeness, used), overlap=round(best.share, 3))
    cautions = [
        *suspect.cautions(),
        *_cautions(one, specimens, likeness, used, len(items) - len(alike)),
    ]
    bare = Comparison(suspect.name, round(likeness.score, 4), specimens=finding)
    if best.is_close or twins:
        return _as_copy(bare, cautions, one, (best, closest), twins)
    doubts = [f"Questioned signature: {each}" for each in one.known[1].doubts]
    doubts += [f"Specimen {used[0].name}: {each}" for each in used[0].known[1].doubts]
    if doubts:
        finding = replace(finding, position=None, statement=wording.NOT_ALONE)
        bare = replace(bare, specimens=finding)
    if doubts or not choice.loaded:
        why = doubts[0] if doubts else choice.needed or ""
        return replace(bare, warnings=(*cautions, why), withheld=why)
    return _weighed(replace(bare, warnings=tuple(cautions)), one, used, choice)


def _finding(specimens: Specimens, likeness: Likeness, used: Sequence[_Item]) -> SpecimenFinding:
    position = specimens.position(likeness.score)
    low, high = [round(each, 4) for each in specimens.range] if specimens.range else (None, None)
    return SpecimenFinding(
        str(specimens.basis),
        tuple(each.place for each in used),
        used[int(likeness.match.pairwise.argmin())].place,
        wording.position_statement(position, len(used), specimens.basis),
        position,
        low,
        high,
        tuple(used[at].place for at in specimens.misfits),
        {name: round(value, 3) for name, value in likeness.excess.items()},
    )


def _cautions(
    one: _Item, specimens: Specimens, likeness: Likeness, used: Sequence[_Item], unlike: int
) -> Iterator[str]:
    if len(used) < ADVISED_SPECIMENS:
        yield wording.few_specimens(len(used))
    yield from (wording.misfit(used[at].name) for at in specimens.misfits)
    if unlike:
        yield f"Specimens left out, as they are not {ON_MEDIUM[one.signature.medium]}: {unlike}."
    if str(specimens.basis) not in ON_MEDIUM:
        yield f"Only what all the files record alike was compared ({specimens.basis})."
    if abs(turn := likeness.match.turn) > _NOTABLE_TURN:
        yield f"The signature was turned by {abs(np.degrees(turn)):.0f} degrees to be compared."
    pens = [each.known[1].capture.pen_width for each in (one, *used) if each.known[1].capture]
    if pens and not min(pens[1:]) / _UNLIKE_PENS < pens[0] < max(pens[1:]) * _UNLIKE_PENS:
        yield wording.UNLIKE_PENS


def _as_copy(
    bare: Comparison,
    cautions: Sequence[str],
    one: _Item,
    closest: tuple[Superposition, _Item],
    twins: Sequence[_Item],
) -> Comparison:
    """Neither a ratio nor a place within the range: both would read as support."""
    (laid, other), finding = closest, cast(SpecimenFinding, bare.specimens)
    if laid.is_copy or not twins:
        say = wording.superimposes if laid.is_copy else wording.unusually_close
        why = say(laid.share, f"the specimen {other.name}")
        finding = replace(finding, copy_of_known=other.place)
    else:
        laid, other = superpose(twins[0].figure, one.figure), twins[0]
        why = wording.superimposes(laid.share, f"the questioned signature {other.name}")
        finding = replace(finding, copy_of_questioned=other.place)
    return replace(
        bare,
        warnings=(*cautions, why),
        withheld=why,
        duplicate_of=other.page.file if laid.is_copy or twins else None,
        specimens=replace(finding, position=None, statement=wording.NO_POSITION),
    )


def _weighed(bare: Comparison, one: _Item, used: Sequence[_Item], choice: Choice) -> Comparison:
    """By a calibration that covers them: with simulations, then the largest, then the newest."""
    entry, entries = one.known[1], [each.known[1] for each in used]
    options = [(each, cast("SignatureCalibration", each.calibration)) for each in choice.loaded]
    covering = [option for option in options if not option[1].not_covering(entry, entries)]
    by, calibration = min(
        covering or options,
        key=lambda option: (not option[1].validation.simulations, -option[1].validation.writers),
    )
    evidence = calibration.weigh(bare.score, entry, entries)
    if evidence.log10_lr is None:
        why, finding = evidence.withheld or "", cast(SpecimenFinding, bare.specimens)
        if covering:
            others = round(calibration.ratio(bare.score, len(used))[0], 2) + 0.0
            statement = f"{finding.statement} {wording.against_other_signers(others)}"
            finding = replace(finding, statement=statement, log10_lr_other_signers=others)
        return replace(bare, warnings=(*bare.warnings, why), withheld=why, specimens=finding)
    ratio, count = round(evidence.log10_lr, 2) + 0.0, calibration.count_for(len(used))
    chosen = "was named by the examiner, and" if choice.was_named else "is the lab's largest that"
    return replace(
        bare,
        log10_lr=ratio,
        bounded=evidence.bounded,
        verbal=wording.verbal(ratio),
        warnings=(*bare.warnings, *_involvement(by, bare.writer, one, used), *evidence.warnings),
        calibration=by.record.id,
        basis=f"The calibration '{by.record.name}' {chosen} "
        f"holds simulations and covers these signatures. Its ratios for {count} "
        f"specimen{'s' * (count > 1)} were used.",
    )


def _involvement(by: Loaded, writer: str, one: _Item, used: Sequence[_Item]) -> Iterator[str]:
    if by.involved(writer, [each.page for each in (one, *used)]):
        yield (
            f"'{writer}', or one of these files, is in the reference population, which should hold "
            "only other signers. The validation figures do not hold here. Calibrate without them."
        )
