"""`evaluate`: how often a method names the right writer in a labelled collection."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from threadpoolctl import threadpool_limits

from casefiles.batch import Progress, Workers
from casefiles.batch.sources import PathName
from casefiles.evaluation.gathering import gather, labelled
from casefiles.evaluation.simulations import against_simulations, divided
from casefiles.pages.describing import method_for
from casefiles.pages.kinds import kind_to_examine
from casefiles.pages.processing import of_kind
from casefiles.records import PageResult
from forensic.evidence.simulations import SimulationRates
from forensic.kinds import KINDS
from forensic.validation.studies import STUDIES, Findings, method_for_studies
from forensic.validation.trials import (
    Figures,
    Trial,
)
from recognition.support.files import write_bytes
from recognition.support.tables import write_table


@dataclass(frozen=True)
class Evaluation:
    """`passed_over` has the pages that could not be used, which count in no figure.

    `simulations` has the error rates against imitated signatures, where any were given.
    """

    method: str
    classifier: str | None
    model_id: str
    figures: Figures
    studies: Mapping[str, Findings] = field(default_factory=dict)
    passed_over: tuple[PageResult, ...] = ()
    warnings: tuple[str, ...] = ()
    simulations: SimulationRates | None = None

    def write(self, folder: PathName) -> list[Path]:
        """Write each study's tables (CSV and JSON) and its plot, and give their paths.

        Args:
            folder: Made if it is missing.
        """
        folder = Path(folder)
        written: list[Path] = []
        for name, findings in self.studies.items():
            written += write_table(folder, name, findings.rows)
            if findings.summary:
                written += write_table(folder, f"{name}-summary", findings.summary)
            written.append(folder / f"{name}.png")
            write_bytes(written[-1], findings.plot)
        return written


def evaluate(
    known: PathName,
    questioned: PathName | None,
    *,
    kind: str | None = None,
    method: str | None = None,
    classifier: str | None = None,
    studies: Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """Measure how often the true writer is ranked first. No lab is used or changed.

    Args:
        known: A folder with a sub-folder for each writer.
        questioned: Other pages by those writers, in sub-folders named alike. For signatures it
            may be None: each signer's first five genuine ones are then the specimens.
        kind: "signature" if each file is one. Those in folders named `simulated` are then tried
            as imitations of their signer.
        method: Default: the kind's own, unless a study needs another.
        classifier: "knn", "naive-bayes", "svm" or "adaboost-m2". Default: the method's own.
        studies: The names of studies to run as well.
        jobs: How many pages are worked on at once. Default: one for each core.
        scheduler: The address of a Dask cluster to work on instead of this machine.
        progress: Called with (done, total). It may raise to stop the work.
    """
    names = list(dict.fromkeys([studies] if isinstance(studies, str) else studies))
    first = of_kind(labelled(known), kind)
    second = None if questioned is None else of_kind(labelled(questioned), kind)
    kind = kind_to_examine((), (request.source for request in first), kind)
    if (
        KINDS[kind].known_in_one_folder
        and Path(questioned or known).resolve() == Path(known).resolve()
    ):
        second = None
    first, second, simulated = divided(KINDS[kind], first, second)
    chosen = method_for(kind, method or "auto", classifier)
    if names:
        suited = method_for_studies(names, chosen.name if method else None, kind)
        chosen = method_for(kind, suited, classifier)
    plans = {name: STUDIES[name].trials(chosen) for name in names}
    trials = [Trial(chosen), *(trial for plan in plans.values() for trial in plan)]
    with Workers(jobs, scheduler) as workers:
        gathered = gather(workers, first, second, kind, trials, progress)
        rates, untried = against_simulations(
            workers, gathered.collection, simulated, KINDS[kind], trials[0], progress
        )
    # One thread sums in one order, so the figures do not depend on the machine's cores.
    with threadpool_limits(1):
        figures = gathered.collection.run(trials[0]).figures
        findings = {name: STUDIES[name].find(gathered.collection, plans[name]) for name in names}
    return Evaluation(
        chosen.name,
        chosen.classifier,
        chosen.model_id,
        figures,
        findings,
        (*gathered.passed_over, *untried),
        (*gathered.warnings, *_with_refusals(figures, gathered.refused)),
        rates,
    )


def _with_refusals(figures: Figures, refused: int) -> list[str]:
    """Refusing the hard pages raises a rate, so the rate over all of them is given too."""
    if not refused:
        return []
    given, named = figures.queries + refused, round(figures.top1 * figures.queries)
    return [
        f"The rates leave out the questioned pages that were unsuitable: {refused} of {given}. "
        f"With those as misses, top-1 is {named / given:.1%}."
    ]
