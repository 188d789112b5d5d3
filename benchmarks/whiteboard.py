"""Writers from continuous pen input.

python -m benchmarks.whiteboard [ranks] [devices] [ratios] [copies]

Settings were chosen on every second writer, by sorted name from the first. The rest are held out.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from benchmarks.writers_from_ink import at_rate, formulas, letters
from forensic.evidence.calibration import Calibration, Party
from forensic.kinds import KINDS
from forensic.methods import get_method
from forensic.methods.protocol import Known, Method
from forensic.page import Entry
from forensic.pen.opening import open_ink
from forensic.pen.paths import PenWriting, despike
from forensic.screening.copies import Fingerprints
from forensic.screening.fingerprints import fingerprint
from recognition.arrays import Array
from recognition.ink.formats import encode_ink, read_ink
from recognition.ink.sample import Ink
from training.data import DATA

FUSED = get_method("pen-fused")
Strokes = Sequence[Array]
Change = Callable[[Strokes], Strokes]


def _recorded_by(device: Callable[[Array], Array]) -> Change:
    """Another device would not share this one's stray points, so those go first."""
    return lambda strokes: [device(stroke[:, :2]) for stroke in despike(strokes)]


CHANGES: dict[str, Change] = {
    "half the rate, a grid 8 times as coarse, no times": _recorded_by(
        lambda stroke: np.round(at_rate(1 / 2)(stroke) / 8)
    ),
    "3 times the rate, units 40 times as fine, no times": _recorded_by(
        lambda stroke: at_rate(3)(stroke) * 40
    ),
    "the middle third of the strokes": lambda s: s[len(s) // 3 : 2 * len(s) // 3],
}


def paragraphs(side: str) -> dict[str, Ink]:
    paths = sorted((DATA / "ink" / "whiteboard" / side).glob("*/*"))
    return {path.parent.name: read_ink(path)[0] for path in paths}


def opened(ink: Ink, change: Change = tuple) -> PenWriting:
    return open_ink(encode_ink([Ink(tuple(change(ink.strokes)))])[0], "paragraph")[1]


def describe(method: Method, inks: Mapping[str, Ink], change: Change = tuple) -> dict[str, Entry]:
    return {writer: method.describe(opened(ink, change)) for writer, ink in inks.items()}


def rank(
    title: str, method: Method, known: Mapping[str, Entry], asked: Mapping[str, Entry]
) -> None:
    """Among all the known writers."""
    gallery = Known.of(list(known.values()), list(known))
    firsts = method.fit(gallery).scores(list(asked.values())).argmax(axis=1)
    hits = {
        writer: gallery.writers[first] == writer
        for writer, first in zip(asked, firsts, strict=True)
    }
    groups = {"tuned on": gallery.writers[::2], "held out": gallery.writers[1::2]}
    counted = {name: [hits[w] for w in group if w in hits] for name, group in groups.items()}
    cells = (f"{name} {sum(own)} of {len(own)}" for name, own in counted.items() if own)
    print(f"{title:56}", "; ".join(cells), flush=True)


def calibrated(known: Mapping[str, Ink], asked: Mapping[str, Ink]) -> Calibration:
    """On the writers that the settings were chosen on."""
    pages = [(w, side[w]) for w in sorted(known)[::2] for side in (known, asked) if w in side]
    described = [KINDS["ink"].describe_reference(opened(ink), FUSED) for _, ink in pages]
    hashes = [f"{at:04}" for at in range(len(pages))]
    return KINDS["ink"].calibrate(described, [writer for writer, _ in pages], hashes, FUSED)


def weigh(
    title: str, calibration: Calibration, known: Mapping[str, Entry], asked: Mapping[str, Entry]
) -> None:
    theirs = [writer for writer in known if writer not in calibration.writers]
    names = [writer for writer in theirs if writer in asked]
    rows = calibration.weigh_all(
        [Party([asked[writer]]) for writer in names], [Party([known[writer]]) for writer in theirs]
    )
    ratios = np.array([[each.log10_lr for each in row] for row in rows], float)
    own, given = np.array(names)[:, None] == np.array(theirs), np.isfinite(ratios)
    same, different = ratios[own & given], ratios[~own & given]
    cllr = (np.log2(1 + 10**-same).mean() + np.log2(1 + 10**different).mean()) / 2
    print(
        f"{title:56} Cllr {cllr:.3f}; misleading {np.sum(same < 0)} of {len(same)} same and "
        f"{np.sum(different > 0)} of {len(different)} different; withheld {1 - given.mean():.1%}",
        flush=True,
    )


def other_writing(calibration: Calibration) -> None:
    """Writing that the whiteboard does not stand for, and so should get no ratio."""
    sets = {"formulas": formulas(), **{name: letters(name) for name in ("malayalam", "grantha")}}
    for name, writers in sets.items():
        sides = [
            [
                Party([FUSED.describe(open_ink(encode_ink(own[half::2])[0], name)[1])])
                for own in writers.values()
            ]
            for half in (0, 1)
        ]
        ratios = np.array(
            [[e.log10_lr for e in row] for row in calibration.weigh_all(*sides)], float
        )
        others = ratios[~np.eye(len(ratios), dtype=bool)]
        print(
            f"{name:56} ratios given {np.isfinite(ratios).sum()} of {ratios.size}; "
            f"above 1 for different writers {np.sum(others > 0)}",
            flush=True,
        )


def copies(known: Mapping[str, Ink], asked: Mapping[str, Ink]) -> None:
    """Each held-out writer's known paragraph, sought in their other one and in copies of itself."""
    found: dict[str, list[bool]] = defaultdict(list)
    for writer, other in asked.items():
        index = Fingerprints([fingerprint(opened(known[writer]))])
        sought = {"another paragraph": opened(other)}
        sought |= {name: opened(known[writer], change) for name, change in CHANGES.items()}
        for name, writing in sought.items():
            found[name].append(bool(index.holding(fingerprint(writing))))
    for name, own in found.items():
        print(f"{name:56} taken for a copy {sum(own)} of {len(own)}", flush=True)


def main(parts: Sequence[str]) -> None:
    known, asked = paragraphs("known"), paragraphs("questioned")
    held_out = {writer: asked[writer] for writer in sorted(known)[1::2] if writer in asked}
    gallery, queries = describe(FUSED, known), {"as recorded": describe(FUSED, asked)}
    if "devices" in parts:
        queries |= {name: describe(FUSED, held_out, change) for name, change in CHANGES.items()}
    if "ranks" in parts:
        for name, entries in queries.items():
            rank(name, FUSED, gallery, entries)
        path = get_method("pen-path")
        rank("pen-path", path, describe(path, known), describe(path, asked))
    if "ratios" in parts:
        calibration = calibrated(known, asked)
        for name, entries in queries.items():
            weigh(name, calibration, gallery, entries)
        other_writing(calibration)
    if "copies" in parts:
        copies(known, held_out)


if __name__ == "__main__":
    main(sys.argv[1:] or ("ranks", "devices", "ratios", "copies"))
