"""What explains a signature's comparison, in the report and in the workbench alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.explanation import signature_pictures as pictures
from forensic.signatures.copies import Figure, superpose
from forensic.signatures.describing import SignatureWriting
from forensic.signatures.matching import Aspect
from forensic.signatures.signature import Trace
from forensic.signatures.specimens import Likeness, Specimens
from recognition.arrays import Array


@dataclass(frozen=True)
class AspectRow:
    """A departure, as a multiple of what is usual, beside the least and most of the specimens'."""

    label: str
    questioned: float
    low: float | None
    high: float | None

    @property
    def beyond(self) -> bool:
        return self.high is not None and round(self.questioned, 2) > round(self.high, 2)


@dataclass(frozen=True, eq=False)
class SignatureExplanation:
    """`tiles` has the questioned signature and then each specimen, grey and at one scale.

    `overlay` (RGB) is with the specimen `nearest`, or with a twin if one was given, and `overlap`
    is the share of their lines that coincide. `departure` is RGB, and the three plots are PNGs.
    """

    tiles: Sequence[Array]
    mm_per_pixel: float | None
    nearest: int
    overlay: Array
    overlap: float
    departure: Array | None = None
    aspects: Sequence[AspectRow] = ()
    range_plot: bytes | None = None
    along_path: bytes | None = None
    over_time: bytes | None = None


def explain_signature(
    questioned: SignatureWriting,
    known: Sequence[SignatureWriting],
    twin: SignatureWriting | None = None,
    scored: bool = True,
) -> SignatureExplanation:
    """Unless these are the very specimens and method that `scored` it, only pictures are given."""
    specimens = Specimens.for_one(questioned.signature, [each.signature for each in known])
    likeness = specimens.likeness(questioned.signature)
    nearest = int(likeness.match.pairwise.argmin())
    other = twin or known[nearest]
    laid = superpose(Figure(other.signature), Figure(questioned.signature))
    moving = isinstance(questioned.signature.form, Trace)
    # A copy agrees with the specimens because its model did.
    judged = scored and twin is None
    return SignatureExplanation(
        *pictures.at_one_scale([questioned, *known]),
        nearest,
        pictures.overlay(questioned, other, laid),
        laid.share,
        pictures.departure_picture(questioned, likeness.match) if judged else None,
        _aspects(specimens, likeness) if judged else (),
        pictures.range_png(specimens, likeness.score) if judged and specimens.range else None,
        pictures.along_path_png(questioned, known[nearest]) if moving else None,
        pictures.over_time_png(questioned, known) if moving else None,
    )


def _aspects(specimens: Specimens, likeness: Likeness) -> list[AspectRow]:
    def row(name: str, aspect: Aspect) -> AspectRow:
        logs = np.array([each[name] for each in specimens.own_excess])
        usual = logs.mean() if len(logs) else 0.0
        own, found = np.exp(logs - usual).tolist(), float(np.exp(likeness.excess[name] - usual))
        return AspectRow(aspect.label, found, min(own, default=None), max(own, default=None))

    return [row(*each) for each in specimens.matcher.aspects.items()]
