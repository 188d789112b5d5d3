"""Work on a case that has since changed: in another window, or behind the audit log's back."""

import shutil

import pytest

from casefiles import Lab
from forensic import Instructions
from recognition import LabError, UsageError
from tests.lab.test_verification import UNGUARD, edit
from tests.release.make_fixtures import CASE, FIXTURES

WRITES = {
    "review": lambda cases, **seen: cases.review(CASE, agrees=False, remarks="No.", **seen),
    "opinion": lambda cases, **seen: cases.set_opinion(CASE, "Another view.", **seen),
    "conclude": lambda cases, **seen: cases.conclude(CASE, "Q?", "Same hand", reasons="R", **seen),
    "unconclude": lambda cases, **seen: cases.remove_conclusion(CASE, 1, **seen),
    "request": lambda cases, **seen: cases.edit(CASE, request="Another question", **seen),
    "examiner": lambda cases, **seen: cases.edit(CASE, examiner="Another", **seen),
    "reviewer": lambda cases, **seen: cases.edit(CASE, reviewer="Another", **seen),
    "particulars": lambda cases, **seen: cases.edit(CASE, seals="Broken", **seen),
    "exhibit": lambda cases, **seen: cases.correct(CASE, "K9", source="A bank", **seen),
    "item": lambda cases, **seen: cases.items.change(CASE, "S1", description="Top", **seen),
}
OTHER_CHANGES = {
    "add": lambda lab: lab.cases.add(CASE, FIXTURES.parent / "golden/inputs/page-coarse.png"),
    "withdraw": lambda lab: lab.cases.withdraw(CASE, "K9"),
    "chart": lambda lab: lab.cases.charts.put(CASE, "Another"),
    "reading": lambda lab: lab.cases.table.remove_reading(CASE, 1),
    "instruct": lambda lab: lab.instruct(lab.cases.get(CASE).exhibits[1], Instructions(turn=0)),
    "calibration": lambda lab: lab.withdraw_calibration("default"),
}


@pytest.fixture
def lab(tmp_path):
    """With a case that has one of everything, and a review."""
    return Lab(shutil.copytree(FIXTURES / "format-2" / "lab", tmp_path / "lab"), jobs=1)


def change(lab, name):
    WRITES[name](lab.cases) if name in WRITES else OTHER_CHANGES[name](lab)


@pytest.mark.parametrize("again", [False, True], ids=["of format 2", "of this format"])
@pytest.mark.parametrize("name", [*list(WRITES)[1:], *OTHER_CHANGES])
def test_any_change_of_the_case_outdates_its_review(lab, name, again):
    if again:
        lab.cases.review(CASE, agrees=True)
    assert lab.cases.get(CASE).review.current
    change(lab, name)
    assert not lab.cases.get(CASE).review.current


@pytest.mark.parametrize("name", WRITES)
def test_a_write_from_a_stale_copy_of_the_case_is_refused(lab, name):
    seen = lab.cases.get(CASE).version
    now = lab.cases.set_opinion(CASE, "Written in another tab.")
    with pytest.raises(UsageError, match="changed elsewhere"):
        WRITES[name](lab.cases, version=seen)
    assert lab.cases.get(CASE) == now
    WRITES[name](lab.cases, version=now.version)
    assert lab.cases.get(CASE).version != now.version


def test_a_reviewer_at_the_command_line_names_the_version_that_was_read(lab, run):
    seen = run("case", "show", CASE).out.partition("Version: ")[2].split()[0]
    assert run("case", "opinion", CASE, "Changed.", "--version", seen).code == 0
    assert run("case", "review", CASE, "--agree", "--version", seen).code == 2


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE cases SET opinion = 'Suspect wrote it.'",
        "UPDATE cases SET last_entry = last_entry - 1",
        "UPDATE examinations SET record = replace(record, '-0.93', '3.93')",
        "DELETE FROM examinations WHERE entry = (SELECT max(entry) FROM examinations)",
        "UPDATE exhibits SET withdrawn = NULL",
        "UPDATE exhibits SET record = '['",
        "UPDATE case_parts SET record = replace(record, 'difference', 'similarity')",
        "DELETE FROM case_parts WHERE part = 'correction'",
        "UPDATE calibrations SET record = replace(record, 'default', 'other')",
        "DELETE FROM instructions",
        "UPDATE samples SET withdrawn = NULL",
        "UPDATE writers SET name = 'x' WHERE name = '007'",
        "UPDATE settings SET record = replace(record, 'Synthetic lab', 'State lab')",
        "DELETE FROM marks",
        UNGUARD + "UPDATE cases SET request = 'Why?';"
        "UPDATE audit SET details = replace(details, 'Who wrote Q1?', 'Why?')"
        "WHERE action IN ('case new', 'case edit')",
        UNGUARD + "DELETE FROM audit WHERE action = 'case review';"
        "DELETE FROM case_parts WHERE part = 'review';"
        "UPDATE cases SET last_entry = last_entry - 1",
    ],
)
def test_a_case_that_disagrees_with_the_log_is_not_given_out(lab, run, tmp_path, script):
    edit(lab, script)
    for command, name in (("report", "case.pdf"), ("export", "case.zip")):
        ran = run("case", command, CASE, "--out", name)
        assert (ran.code, "audit log" in ran.err, (tmp_path / name).exists()) == (4, True, False)


def test_nor_is_one_whose_exhibit_has_changed(lab):
    sha256 = lab.cases.get(CASE).exhibits[2].sha256
    (lab.folder / "originals" / sha256[:2] / sha256).write_bytes(b"other")
    with pytest.raises(LabError, match="has changed"):
        lab.cases.report(CASE, lab.folder / "case.pdf")


@pytest.mark.parametrize("name", [*WRITES, *list(OTHER_CHANGES)[:4]])
def test_an_honest_change_does_not_put_an_edited_row_into_the_log(lab, name):
    edit(lab, "UPDATE exhibits SET record = replace(record, 'One, intact', 'Broken')")
    log = lab.audit_log()
    with pytest.raises(LabError, match="does not agree with its audit log"):
        change(lab, name)
    assert lab.audit_log() == log


def test_an_edited_calibration_is_not_copied_into_an_examination(lab):
    edit(
        lab, """UPDATE calibrations SET record = replace(record, '"script": ""', '"script": "x"')"""
    )
    with pytest.raises(LabError, match="Table calibrations"):
        lab.cases.examine(CASE)


def test_another_cases_damage_does_not_stop_this_one(lab):
    lab.cases.new("2", examiner="Examiner")
    lab.cases.conclude("2", "Q?", "Cannot say", reasons="Nothing came.")
    edit(lab, f"UPDATE cases SET opinion = 'Edited' WHERE number = '{CASE}'")
    lab.cases.report("2", lab.folder / "case.pdf")
    assert (lab.folder / "case.pdf").exists()
