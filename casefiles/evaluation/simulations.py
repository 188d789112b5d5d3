"""Evaluating on signatures: genuine ones against simulations, with each signer's specimens."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from casefiles.batch import Progress, Workers
from casefiles.pages.describing import Describe
from casefiles.pages.processing import Request, process_pages
from casefiles.records import PageResult
from forensic.evidence.simulations import Signer, SimulationRates, Trials
from forensic.kinds import Kind
from forensic.signatures.signature import Signature
from forensic.validation.trials import Collection, Trial
from recognition.support.errors import UsageError


def divided(
    kind: Kind, known: Sequence[Request], questioned: Sequence[Request] | None
) -> tuple[list[Request], list[Request], list[Request]]:
    """The specimens, the genuine signatures to try, and the simulations.

    Without `questioned`, each signer's first few genuine files are the specimens.
    """
    if questioned is None and not kind.known_in_one_folder:
        raise UsageError("Give a folder of questioned pages too, or --kind signature.")
    specimens, genuine, simulated = [], [], []
    taken: Counter[str | None] = Counter()
    for each in known:
        if kind.is_simulation(each.source.name):
            simulated.append(each)
        elif questioned is not None or taken[each.writer] < kind.known_in_one_folder:
            specimens.append(each)
            taken[each.writer] += 1
        else:
            genuine.append(each)
    for each in questioned or ():
        (simulated if kind.is_simulation(each.source.name) else genuine).append(each)
    return specimens, genuine, [replace(each, imitation=True) for each in simulated]


def against_simulations(
    workers: Workers,
    collection: Collection,
    simulated: Sequence[Request],
    kind: Kind,
    trial: Trial,
    progress: Progress | None,
) -> tuple[SimulationRates | None, list[PageResult]]:
    """The rates, if any simulation can be tried, and the simulations that were passed over."""
    if not simulated:
        return None, []
    signers: dict[tuple[str, str], Signer] = defaultdict(Signer)

    def signer(writer: str, signature: Signature) -> Signer:
        return signers[writer, signature.medium]

    for samples, side in ((collection.known, "specimens"), (collection.questioned, "genuine")):
        for sample in samples:
            signature = Signature.of(sample.entries[trial.known_key])
            getattr(signer(sample.writer, signature), side).append(signature)
    passed_over = []
    describe = {kind.name: Describe.of(kind.name, trial.method)}
    for page in process_pages(workers, simulated, describe, progress, cut_sheets=True):
        result = page.result
        if not page.value:
            passed_over.append(result)
        elif (
            one := signer(result.writer or "", found := Signature.of(page.value.entry))
        ).specimens:
            one.others.append(found)
        else:
            reason = f"{result.file}: its signer has no specimens like it. Add some to genuine/."
            passed_over.append(replace(result, status="unsuitable", reason=reason))
    tried = [each for each in signers.values() if each.specimens and (each.genuine or each.others)]
    if not any(each.others for each in tried) or not any(each.genuine for each in tried):
        return None, passed_over
    return SimulationRates.of(Trials.of(tried)), passed_over
