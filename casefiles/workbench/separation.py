"""What the cleaning keeps of a page under instructions that are not saved yet. Run in a worker."""

from dataclasses import dataclass, field
from typing import Any

from casefiles.pages.cuttings import png
from casefiles.pages.kinds import open_page
from casefiles.records import PageResult
from casefiles.workbench.pictures import data_address
from recognition.support.errors import UnsuitableError

_LONGEST_SIDE = 2400


@dataclass(frozen=True)
class Trial:
    data: bytes
    page: PageResult
    name: str = "This page"


@dataclass(frozen=True)
class Separation:
    """`picture` covers the whole page as read. Where nothing can be measured, `reason` says why.

    `decided` are the turns and flips that the software chose by itself.
    """

    picture: str | None = None
    legend: list[dict[str, Any]] = field(default_factory=list)
    hands: int | None = None
    amount: float | None = None
    warnings: tuple[str, ...] = ()
    decided: tuple[str, ...] = ()
    reason: str | None = None


def separate(trial: Trial) -> Separation:
    from casefiles.reports.phrases import settings
    from forensic.cleaning import separation_picture

    try:
        page, writing = open_page(trial.data, trial.page)
    except UnsuitableError as error:
        reason = str(error).removeprefix(f"{trial.page.file}: ")
        return Separation(reason=reason[:1].upper() + reason[1:])
    picture, legend = separation_picture(page, writing, _LONGEST_SIDE)
    own = (step for step in writing.steps if "examiner" not in step.action)
    return Separation(
        data_address(png(picture)),
        [key._asdict() for key in legend],
        writing.hands,
        writing.amount,
        tuple(dict.fromkeys((*writing.doubts, *writing.warnings))),
        tuple(
            f"{step.action} ({settings(step.settings)})".removesuffix(" ()")
            for step in own
            if step.action.startswith(("turn", "flip"))
        ),
    )
