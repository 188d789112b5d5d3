"""Whether signatures are like those of a reference population, in style and in capture."""

from collections.abc import Mapping, Sequence

import numpy as np

from forensic.methods.protocol import Entry
from forensic.signatures.copies import Figure
from forensic.signatures.signature import HINGE, Signature
from recognition.arrays import Array

_NEIGHBOURS = 3
_FARTHER = 1.3  # Than the oddest reference signer lies from the others.
_COARSER, _SIMPLER = 0.5, 0.6  # Than the population's twentieth part.
_FINE_ENOUGH = 25  # Pixels to the signature's unit of size.


def domain_of(signers: Sequence[Sequence[Signature]], entries: Sequence[Entry]) -> dict[str, Array]:
    """What a calibration keeps of its population: each signer's style, and three limits."""
    styles = np.array([_style(own) for own in signers])
    oddest = max(
        _strangeness(each, np.delete(styles, at, axis=0)) for at, each in enumerate(styles)
    )
    resolutions = [each.capture.resolution for each in entries if each.capture] or [0.0]
    lengths = [Figure(own[0]).length for own in signers]
    limits = [
        _FARTHER * oddest,
        min(_COARSER * float(np.quantile(resolutions, 0.05)), _FINE_ENOUGH),
        _SIMPLER * np.quantile(lengths, 0.05),
    ]
    return {"styles": styles.astype(np.float16), "limits": np.array(limits)}


def outside(domain: Mapping[str, Array], questioned: Entry, known: Sequence[Entry]) -> str | None:
    """How the signatures lie outside the population, if they do.

    Style is judged by the specimens alone: a poor simulation must not escape by being odd.
    """
    farthest, coarsest, simplest = domain["limits"].tolist()
    specimens = [Signature.of(each) for each in known]
    for name, entries in (("questioned signature has", [questioned]), ("specimens have", known)):
        sizes = [each.capture.resolution for each in entries if each.capture]
        if sizes and np.median(sizes) < coarsest:
            return f"the {name} far fewer pixels than its signatures. Scan again at 300 dpi or more"
    if np.median([Figure(each).length for each in specimens]) < simplest:
        return "the specimens are much simpler than its signatures. Calibrate on such as these"
    if _strangeness(_style(specimens), domain["styles"].astype(float)) > farthest:
        return (
            "the specimens are unlike all its signers' in script or style. Calibrate on signatures "
            "like these"
        )
    return None


def _style(signatures: Sequence[Signature]) -> Array:
    return np.asarray(np.mean([each.summary[HINGE] for each in signatures], axis=0))


def _strangeness(style: Array, styles: Array) -> float:
    return float(np.sort(np.linalg.norm(styles - style, axis=1))[:_NEIGHBOURS].mean())
