"""A past comparison of a signature, opened again to be shown."""

from dataclasses import dataclass
from typing import cast

from casefiles.explaining.explainer import Explainer
from casefiles.explaining.subject import known_pages
from casefiles.records import Examination, PageResult
from forensic.explanation.signatures import SignatureExplanation, explain_signature
from forensic.signatures.describing import SignatureWriting
from forensic.signatures.record import SpecimenFinding


@dataclass(frozen=True)
class SignatureView:
    """`specimens` are as the explanation numbers them. A search has no `finding`.

    `twin` is the known or questioned signature on which this one superimposes, or nearly.
    """

    page: PageResult
    writer: str
    specimens: tuple[PageResult, ...]
    misfits: tuple[int, ...]
    twin: PageResult | None
    finding: SpecimenFinding | None
    explanation: SignatureExplanation


def view_signature(
    explainer: Explainer, examination: Examination, page: PageResult, writer: str
) -> SignatureView | None:
    """None if the questioned signature, or every specimen like it, cannot be opened."""

    def opened(result: PageResult) -> SignatureWriting | None:
        return explainer.once("signature", result, lambda _, found: cast(SignatureWriting, found))

    comparison = next((each for each in page.comparisons if each.writer == writer), None)
    finding = comparison.specimens if comparison else None
    wanted, twin = known_pages(examination, page, writer), None
    if finding:
        wanted = [examination.known[at] for at in finding.used]
        if finding.copy_of_known is not None:
            twin = examination.known[finding.copy_of_known]
        elif finding.copy_of_questioned is not None:
            twin = examination.questioned[finding.copy_of_questioned]
    if (asked := opened(page)) is None:
        return None
    shown = [
        (result, found)
        for result in wanted
        if (found := opened(result)) and found.signature.medium == asked.signature.medium
    ]
    other = opened(twin) if twin else None
    if not shown:
        return None
    whole = len(shown) == len(wanted) and (other is None) == (twin is None)
    score = comparison.score if comparison and whole else None
    odd = [examination.known[at] for at in finding.misfits] if finding else []
    return SignatureView(
        page,
        writer,
        tuple(result for result, _ in shown),
        tuple(at for at, (result, _) in enumerate(shown) if result in odd),
        twin if other else None,
        finding,
        explain_signature(asked, [found for _, found in shown], other, score),
    )
