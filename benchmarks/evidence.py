"""Likelihood ratios, and when they are withheld, on writers whom the calibration never saw.

python -m benchmarks.evidence

Each set's writers are dealt into two halves, and each half calibrates for the other.
"""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmarks.reference_pages import SCAN, Described, calibrated, describe_set, halves_of
from forensic.evidence.calibration import Calibration, Party
from forensic.evidence.captures import CLEAN
from forensic.evidence.performance import FIGURES, Performance, performance
from forensic.evidence.running_text import TextCalibration
from forensic.methods import get_method
from forensic.methods.protocol import Known
from forensic.page import Entry
from recognition.arrays import Array

Pages = Mapping[Path, Described]
Side = Sequence[tuple[str, Entry]]


def sides(pages: Pages, writers: set[str] | None = None, line: bool = False) -> tuple[Side, Side]:
    """The questioned pages or lines, and one known page a writer."""
    own = [each for each in pages.values() if writers is None or each.writer in writers]
    asked = [(e.writer, e.line if line else e.reference.whole) for e in own if e.questioned]
    known = {each.writer: each.reference.whole for each in own[::-1] if not each.questioned}
    return [(writer, entry) for writer, entry in asked if entry], list(known.items())


def ratios(calibration: Calibration, asked: Side, known: Side) -> Array:
    """(asked, known) log10 ratios as `compare` gives them, NaN where it withholds."""
    table = calibration.weigh_all(*([Party([entry]) for _, entry in s] for s in (asked, known)))
    holding = SCAN.copy_finder([entry for _, entry in known])
    found = np.array([[each.log10_lr for each in row] for row in table], float)
    for row, (_, entry) in zip(found, asked, strict=True):
        row[holding(entry)] = np.nan
        row[[bool(entry.doubts or k.doubts or SCAN.unlike(entry, [k])) for _, k in known]] = np.nan
    return found


def worded(found: Performance) -> str:
    parts = (
        "{} {:.3f} ({:.3f} to {:.3f})".format(n, getattr(found, n), *found.intervals[n])
        for n in FIGURES
    )
    counts = f"{found.same_pairs} pairs of {found.same_writers}, {found.different_pairs} others"
    return f"{counts}; {'; '.join(parts)}"


def unseen_writers(pages: Pages, made: Sequence[Calibration], tested: Sequence[set[str]]) -> None:
    numbers = {name: at for at, name in enumerate(set().union(*tested))}
    for line in (False, True):
        values, writers = [], []
        for calibration, half in zip(made, tested, strict=True):
            asked, known = sides(pages, half, line)
            values += ratios(calibration, asked, known).ravel().tolist()
            writers += [(numbers[a], numbers[k]) for a, _ in asked for k, _ in known]
        found, pairs = np.array(values), np.array(writers)
        given, same = ~np.isnan(found), pairs[:, 0] == pairs[:, 1]
        shares = (
            f"a ratio for {given.mean():.1%}, and {given[same].mean():.1%} of same-writer pairs"
        )
        print(
            f"  {'line' if line else 'page'}: {shares};",
            worded(performance(found[given], pairs[given])),
        )
        print(f"    with withheld as 1: Cllr {performance(np.nan_to_num(found), pairs).cllr:.3f}")


def open_set(pages: Pages, made: Sequence[Calibration], tested: Sequence[set[str]]) -> None:
    """Each questioned page is searched with its own writer enrolled, and then without."""
    named: dict[bool, list[bool]] = {True: [], False: []}
    for calibration, half in zip(made, tested, strict=True):
        asked, known = sides(pages, half)
        for truth, entry in asked:
            for present in named:
                enrolled = {name: each for name, each in known if present or name != truth}
                lab = Known.of(list(enrolled.values()), list(enrolled))
                best = lab.writers[get_method().fit(lab).scores([entry]).argmax()]
                fits = calibration.fits(calibration.weigh(entry, [enrolled[best]]), len(enrolled))
                named[present].append(fits and (best == truth or not present))
    print(
        f"  true writers named {np.mean(named[True]):.1%}, false alarms {np.mean(named[False]):.1%}"
    )


def speed(calibration: Calibration, pages: Pages, half: set[str]) -> None:
    asked, known = sides(pages, half)
    start = time.process_time()
    ratios(calibration, asked, known)
    batch = (time.process_time() - start) / (len(asked) * len(known))
    start = time.process_time()
    for each in known:
        ratios(calibration, asked[:1], [each])
    single = (time.process_time() - start) / len(known)
    print(
        f"  {len(asked)} by {len(known)}: {batch * 1e3:.2f} ms a pair,",
        f"{single / batch:.0f} times as fast as one by one",
    )


def own_validation(calibration: TextCalibration) -> None:
    validation, model = calibration.validation, calibration.ratios(CLEAN)
    assert model is not None
    print(f"  all {validation.writers} writers, own validation, bounds {model.bounds.round(1)}:")
    for amount, found in validation.by_amount.items():
        print(f"    {amount}: {worded(found)}")
    for each in calibration.conditions:
        print("   ", *each["captures"], f"Cllr {each['cllr']:.3f}", each["intervals"]["cllr"])
    for name, each in calibration.measurements.items():
        print(f"    {name}: holds {each['same_held']:.0%} own, {each['others_held']:.0%} others")


def main() -> None:
    sets = {
        name: describe_set(name, name == "english")
        for name in ("english", "arabic", "bangla", "malayalam")
    }
    for name, pages in sets.items():
        halves = halves_of(pages)
        made, tested = [calibrated(pages, half) for half in halves], halves[::-1]
        print(f"{name}, calibrated on {len(made[0].writers)} and {len(made[1].writers)} writers:")
        unseen_writers(pages, made, tested)
        own_validation(calibrated(pages, halves[0] | halves[1]))
        for other in sets.keys() - {name}:
            foreign, own = sides(sets[other]), sides(pages, tested[0])
            both, one = (
                np.isfinite(ratios(made[0], foreign[0], k)).mean() for k in (foreign[1], own[1])
            )
            print(f"  a ratio for {other} on both sides {both:.1%}, on one side {one:.1%}")
        if name == "english":
            open_set(pages, made, tested)
            speed(made[0], pages, tested[0])
            paired = {each.writer for each in pages.values() if each.questioned}
            for count in (37, 12):
                print(f" on {count} writers with several pages:")
                fewer = [calibrated(pages, sorted(half & paired)[:count]) for half in halves]
                unseen_writers(pages, fewer, tested)
                for other in ("arabic", "bangla", "malayalam"):
                    given = np.isfinite([ratios(each, *sides(sets[other])) for each in fewer])
                    print(f"  a ratio for {other} on both sides {given.mean():.1%}", flush=True)


if __name__ == "__main__":
    main()
