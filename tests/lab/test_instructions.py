"""The examiner's overruling of the cleaning is logged, and used by later work only."""

import pytest
from PIL import Image

from forensic import Instructions
from recognition import UsageError

LOWER_HALF = Instructions(erase=[[(0, 290), (4000, 290), (4000, 4000), (0, 4000)]])


def test_it_holds_for_later_examinations_and_leaves_past_ones_as_made(lab, case, scans):
    exhibit = lab.cases.get(case).exhibits[0]
    before = lab.cases.examine(case, writers=["bindu"])
    lab.instruct(exhibit, LOWER_HALF, reason="Another hand")
    lab.instruct(lab.pages("bindu")[0], LOWER_HALF)
    assert [each.state for each in lab.cases.get(case).results] == ["out of date"]
    after = lab.cases.examine(case, writers=["bindu"])
    assert lab.cases.get(case).examinations[0] == before
    assert after.questioned[0].instructions == after.known[0].instructions == LOWER_HALF
    assert 0.3 < after.questioned[0].amount / before.questioned[0].amount < 0.7
    outside = lab.compare(scans / "questioned" / "bindu.png", writers=["bindu"]).questioned[0]
    assert outside.comparisons[0].score == after.questioned[0].comparisons[0].score
    assert lab.original(exhibit.sha256) == (scans / "questioned" / "bindu.png").read_bytes()
    assert [entry.action for entry in lab.audit_log(case)].count("instruct") == 2
    assert not lab.verify().problems


def test_an_enrolled_page_is_described_afresh_and_as_before_once_it_is_cleared(lab, scans, decoded):
    def score():
        page = lab.identify(scans / "questioned" / "anil.png").questioned[0]
        return {each.writer: each.score for each in page.candidates}["anil"]

    (page,), before = lab.pages("anil"), score()
    lab.instruct(page, LOWER_HALF)
    assert lab.pages("anil")[0].amount < 0.7 * page.amount
    assert score() != before
    lab.instruct(page, None)
    decoded.clear()
    assert (score(), lab.pages("anil")) == (before, [page])
    assert len(decoded) == 1  # Only the questioned page: the earlier entry is still in the cache.


def test_a_file_that_the_lab_has_not_seen_is_instructed_and_then_enrolled(lab, scans, tmp_path):
    upright, mirrored = scans / "questioned" / "anil.png", tmp_path / "mirrored.png"
    Image.open(upright).transpose(Image.Transpose.FLIP_TOP_BOTTOM).save(mirrored)
    lab.instruct(mirrored, Instructions(flip=True, turn=180))
    found, plain = lab.identify([mirrored, upright]).questioned
    assert found.candidates[0].score == pytest.approx(plain.candidates[0].score, abs=0.02)
    lab.enroll(mirrored, writer="anil")
    assert lab.pages("anil")[1].instructions == Instructions(flip=True, turn=180)


def test_the_same_again_logs_nothing_and_a_missing_page_is_refused(lab):
    page = lab.pages("anil")[0]
    lab.instruct(page, Instructions(turn=0))
    entries = len(lab.audit_log())
    lab.instruct(page, Instructions(turn=0))
    with pytest.raises(UsageError, match="no page 2"):
        lab.instruct(page, Instructions(turn=90), page=2)
    assert len(lab.audit_log()) == entries
