"""Learning likelihood ratios for signatures from a reference population, and validating them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from forensic.evidence import FEWEST_WRITERS, TooFewWriters
from forensic.evidence.bounds import empirical_bounds
from forensic.evidence.performance import quantiles
from forensic.methods.protocol import Entry
from forensic.signatures.calibration import (
    MODEL_KIND,
    SignatureCalibration,
    SignatureValidation,
    log10_ratios,
)
from forensic.signatures.copies import CopySearch
from forensic.signatures.domain import domain_of
from forensic.signatures.signature import Signature
from forensic.signatures.specimens import ADVISED_SPECIMENS, Basis
from forensic.signatures.trials import Signer, Trials
from recognition.arrays import Array
from recognition.modelfile import ModelFile

# Scores mean less with fewer specimens, so each of these numbers gets ratios of its own.
_COUNTS = (1, 3, ADVISED_SPECIMENS, 10)
_MOST_TRIED = 30  # Of one signer's genuine signatures, and of the simulations of them.
_FOLDS = 10
_PENALTY = 0.004


@dataclass(frozen=True, eq=False)
class Reference:
    """A signature of a reference population."""

    entry: Entry
    simulated: bool = False


def unfit_references(references: Sequence[Reference]) -> dict[int, str]:
    """By place, why each signature that would spoil the calibration would do so."""
    signatures = [Signature.of(each.entry) for each in references]
    bases = [str(Basis.of([each])) for each in signatures]
    usual = Counter(bases).most_common(1)[0][0] if bases else ""
    unfit, search = {}, CopySearch(signatures)
    for at, (reference, basis) in enumerate(zip(references, bases, strict=True)):
        if basis != usual:
            unfit[at] = f"this is of {basis}, and most of the others of {usual}. Calibrate apart."
        elif reference.entry.doubts:
            unfit[at] = reference.entry.doubts[0]
        # A copy would be found as one in casework, and never weighed.
        elif copies := search.of(search.figures[at], but=at):
            ranked = sorted([at, *copies], key=lambda each: (references[each].simulated, each))
            if ranked[0] != at:
                unfit[at] = "it superimposes on another signature of the population. Remove one."
    return unfit


def calibrate(
    references: Sequence[Reference], writers: Sequence[str], hashes: Sequence[str], model_id: str
) -> SignatureCalibration:
    """A signer's first genuine signatures are the specimens, and the rest are tried on them."""
    names = sorted(set(writers))
    genuine: list[list[Signature]] = [[] for _ in names]
    simulated: list[list[Signature]] = [[] for _ in names]
    for each, writer in zip(references, writers, strict=True):
        side = simulated if each.simulated else genuine
        side[names.index(writer)].append(Signature.of(each.entry))
    has_simulations = any(simulated)
    others = simulated if has_simulations else _other_signers(genuine)
    usable = [(own, rest) for own, rest in zip(genuine, others, strict=True) if own[1:] and rest]
    _require_signers(len(usable), has_simulations)
    most = sorted(len(own) for own, _ in usable)[-FEWEST_WRITERS] - 1
    main = min(most, ADVISED_SPECIMENS)
    models, performances = {}, {}
    for count in sorted({main, *(count for count in _COUNTS if count <= most)}):
        trials = Trials.of(
            [
                Signer(own[:count], own[count:][:_MOST_TRIED], rest[:_MOST_TRIED])
                for own, rest in usable
                if len(own) > count
            ]
        )
        held_out = _cross_validated(trials)
        models[count] = _bounded(trials, held_out)
        held_out = held_out.clip(*models[count][2:])
        performances[count] = trials.performance(held_out)
        if count == main:
            tippett = quantiles(held_out[trials.genuine]), quantiles(held_out[~trials.genuine])
    validation = SignatureValidation(
        **vars(performances[main]),
        writers=len(usable),
        pages=len(references),
        paired_writers=performances[main].same_writers or 0,
        split_pages=False,
        limit_log10=round(float(max(np.abs(each[2:]).max() for each in models.values())), 4),
        by_amount={f"{n} specimen{'s' * (n > 1)}": each for n, each in performances.items()},
        same_log10=tippett[0],
        different_log10=tippett[1],
        simulations=sum(map(len, simulated)),
        specimens=main,
        medium=str(Basis.of([each for own in genuine for each in own])),
    )
    settings = {
        "model_id": model_id,
        "writers": names,
        "hashes": dict(sorted(zip(hashes, writers, strict=True))),
        "validation": asdict(validation),
    }
    arrays = {"counts": np.array(list(models)), "models": np.array(list(models.values()))}
    arrays |= domain_of([own for own, _ in usable], [each.entry for each in references])
    file = ModelFile(MODEL_KIND, f"{len(references)} reference signatures", settings, arrays)
    return SignatureCalibration(file)


def _other_signers(genuine: Sequence[list[Signature]]) -> list[list[Signature]]:
    """For each signer, one signature each of the next few."""
    following = range(1, min(len(genuine), 1 + FEWEST_WRITERS))
    return [
        [genuine[(at + step) % len(genuine)][-1] for step in following]
        for at in range(len(genuine))
    ]


def _require_signers(count: int, has_simulations: bool) -> None:
    if count < FEWEST_WRITERS:
        also = " and a simulation" if has_simulations else ""
        raise TooFewWriters(
            f"A calibration needs at least {FEWEST_WRITERS} signers with two genuine signatures"
            f"{also}, and this population has {count}. Give each signer a folder that holds "
            "genuine/ (six or more signatures) and simulated/ (practised imitations by others)."
        )


def _cross_validated(trials: Trials) -> Array:
    """Each trial's log10 ratio, from a fit that left its signer out."""
    found, folds = np.empty(len(trials.scores)), trials.signers % _FOLDS
    for fold in np.unique(folds):
        out = folds == fold
        line = _logistic(trials.scores[~out], trials.genuine[~out], trials.signers[~out])
        found[out] = log10_ratios(line, trials.scores[out])
    return found


def _bounded(trials: Trials, held_out: Array) -> Array:
    """Slope, intercept, least and greatest log10 ratio. N signers support about N at most."""
    least, most = empirical_bounds(held_out[trials.genuine], held_out[~trials.genuine])
    limit = np.log10(len(np.unique(trials.signers)))
    line = _logistic(trials.scores, trials.genuine, trials.signers)
    return np.array([*line, max(least, -limit), min(most, limit)])


def _logistic(scores: Array, genuine: Array, signers: Array) -> Array:
    """Logistic regression in which both propositions count alike, and the slope is not negative."""
    weights = 0.5 / np.where(genuine, genuine.sum(), (~genuine).sum())
    terms = np.column_stack([scores, np.ones(len(scores))])
    penalty = np.array([_PENALTY / len(np.unique(signers)), 0])

    def cost(line: Array) -> tuple[float, Array]:
        odds = terms @ line
        loss = weights @ np.logaddexp(0, np.where(genuine, -odds, odds)) + penalty @ line**2 / 2
        return loss, weights * (expit(odds) - genuine) @ terms + penalty * line

    return np.asarray(
        minimize(cost, [1, 0], jac=True, bounds=[(0, None), (None, None)], tol=1e-12).x
    )
