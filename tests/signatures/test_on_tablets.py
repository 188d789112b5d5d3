from dataclasses import replace

import numpy as np
import pytest

from forensic.synthetic.signature import synthetic_trace
from recognition import Ink
from tests.signatures.conftest import on_paper, save_population, save_trace, specimens


@pytest.fixture
def saved(tmp_path):
    def save(*inks):
        first = len(list(tmp_path.glob("ink/*")))
        return [save_trace(tmp_path / "ink" / f"{first + n}.jsonl", i) for n, i in enumerate(inks)]

    return save


@pytest.fixture
def known(saved):
    return saved(*(synthetic_trace(0, seed) for seed in range(5)))


def moved(ink, change):
    return replace(ink, strokes=tuple(map(change, ink.strokes)))


def test_the_right_shape_drawn_slowly_is_far_outside(weigh, saved, known):
    ink = synthetic_trace(0, 5)
    [genuine], [slow] = (
        weigh(saved(each), known) for each in (ink, moved(ink, lambda s: s * (1, 1, 2.5)))
    )
    assert genuine.specimens.position != "far outside" == slow.specimens.position
    assert slow.specimens.aspects["time"] == pytest.approx(np.log(2.5), abs=0.15)


def test_size_place_turn_and_the_clocks_start_do_not_count(weigh, saved, known):
    ink = synthetic_trace(0, 5)
    other = moved(ink, lambda s: np.column_stack([-3 * s[:, 1], 3 * s[:, 0] + 900, s[:, 2] + 5e4]))
    [plain], [changed] = weigh(saved(ink), known), weigh(saved(other), known)
    assert changed.score == pytest.approx(plain.score, abs=0.1)


@pytest.mark.parametrize(
    ("change", "medium"),
    [
        (lambda ink: replace(ink, pressure=None, full_pressure=None), "tablet without pressure"),
        (lambda ink: moved(ink, lambda stroke: stroke[:, :2]), "tablet without times"),
        (lambda ink: replace(ink, full_pressure=4095), "tablets of different makes"),
    ],
)
def test_only_what_both_sides_record_is_compared(weigh, saved, known, change, medium):
    asked = saved(change(synthetic_trace(0, 5)), change(synthetic_trace(0, 0, simulated=True)))
    genuine, simulated = weigh(asked, known)
    assert genuine.specimens.medium == medium and genuine.score > simulated.score + 0.3
    assert any(medium in each for each in genuine.warnings)


def test_a_replayed_record_and_a_print_of_one_are_copies(weigh, saved, known):
    [replay] = weigh(saved(moved(synthetic_trace(0, 3), lambda s: s * (1.3, 1.3, 1.1))), known)
    assert replay.duplicate_of == str(known[3])
    [printed] = weigh(on_paper(0, 3), [*specimens(count=3), *known])
    assert printed.duplicate_of == str(known[3])


def test_paper_is_never_scored_against_a_tablet(lab, known):
    lab.enroll({"tablet": known}, kind="signature")
    for made in (lab.compare(on_paper(0, 5), writers=["tablet"]), lab.identify(on_paper(0, 5))):
        [page] = made.questioned
        assert page.status == "unsuitable" and "not compared" in page.reason
    lab.enroll({"paper": specimens(1, 2)}, kind="signature")
    [page] = lab.identify(on_paper(0, 5)).questioned
    assert [each.writer for each in page.candidates] == ["paper"]


def test_odd_records_are_read_or_refused_but_never_crash(lab, saved, known):
    random = np.random.default_rng(1)
    inks = [
        Ink(tuple(random.integers(0, span, (points, 3)).astype(float) for _ in range(strokes)))
        for span in (1, 2, 500)
        for points, strokes in ((1, 1), (1, 30), (2, 9), (40, 1))
    ]
    inks.append(Ink((np.column_stack([np.arange(50.0), np.zeros(50), np.arange(50) / 100]),)))
    made = lab.compare(saved(*inks), known={"signer": known}, kind="signature")
    for page in made.questioned:
        assert page.reason or page.comparisons[0].score < -0.3


@pytest.fixture(scope="module")
def population(tmp_path_factory):
    return save_population(tmp_path_factory.mktemp("population"), range(1, 11))


def test_a_calibration_with_simulations_gives_bounded_ratios(run, saved, known, population):
    [figures] = run("calibrate", population, "--kind", "signature", "--json").records
    assert (figures["writers"], figures["simulations"], figures["same_pairs"]) == (10, 20, 20)
    assert figures["intervals"]["eer"][1] > 0.25  # None seen among ten signers proves little.
    run("enroll", *known, "--writer", "signer", "--kind", "signature")
    ink = synthetic_trace(0, 5)
    others = synthetic_trace(0, 0, simulated=True), synthetic_trace(0, 1)
    asked = saved(ink, *others, replace(synthetic_trace(0, 6), pressure=None))
    found = run("compare", *asked, "--writer", "signer", "--kind", "signature", "--json").records
    genuine, simulated, copied, uncovered = found
    assert -1 <= simulated["log10_lr"] < 0 < genuine["log10_lr"] <= 1
    assert "someone else simulated" in genuine["verbal"] and genuine["withheld"] is None
    assert copied["log10_lr"] is None and copied["duplicate_of"] == str(known[1])
    assert uncovered["log10_lr"] is None and "does not cover" in uncovered["withheld"]


def test_a_calibration_without_simulations_gives_no_ratio(run, saved, known, tmp_path):
    folder = save_population(tmp_path / "plain", range(1, 11), simulations=0)
    assert "NO SIMULATIONS" in " ".join(run("calibrate", folder, "--kind", "signature").out.split())
    [asked] = saved(synthetic_trace(0, 0, simulated=True))
    run("enroll", *known, "--writer", "signer", "--kind", "signature")
    [found] = run("compare", asked, "--writer", "signer", "--json").records
    assert found["log10_lr"] is None and "no simulations" in found["withheld"]
    assert "nothing about forgery" in found["specimens"]["statement"]


def test_simulations_in_a_searched_folder_are_not_enrolled(lab, population):
    pages = lab.enroll(population / "s1", writer="signer", kind="signature")
    assert [page.added for page in pages] == [True] * 7 + [False] * 2
    assert "simulation" in pages[-1].reason


def test_evaluation_of_one_folder_tries_the_simulations(run, population):
    [found] = run("evaluate", population, "--kind", "signature", "--json").records
    assert (found["signers"], found["genuine"], found["simulated"]) == (10, 20, 20)
    assert (found["top1"], found["eer"]) == (1, 0)
    assert run("evaluate", population).code == 2
    assert run("evaluate", population, population, "--kind", "cheque").code == 2


@pytest.mark.parametrize("name", ["svc", "susig", "dutch"])
def test_real_signatures_outscore_their_simulations(weigh, data, name):
    folder = min((data / "signatures" / name).iterdir())
    genuine, simulated = (sorted((folder / side).iterdir()) for side in ("genuine", "simulated"))
    scores = [each.score for each in weigh([*genuine[5:8], *simulated[:3]], genuine[:5])]
    assert np.median(scores[:3]) > np.median(scores[3:]) + 0.1
