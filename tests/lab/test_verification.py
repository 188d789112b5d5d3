import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from recognition.support.errors import LabError
from tests.lab.conftest import contents

UNGUARD = "DROP TRIGGER audit_no_update; DROP TRIGGER audit_no_delete;"


def edit(lab, script):
    with closing(sqlite3.connect(lab.folder / "lab.sqlite")) as db:
        db.executescript(script)


def test_every_kind_of_change_is_logged_and_verifies(lab, case, run):
    lab.cases.examine(case)
    lab.cases.edit(case, reviewer="Reviewer")
    lab.cases.set_opinion(case, "None.")
    lab.cases.withdraw(case, "Q1")
    lab.rename("anil", "Anil")
    lab.withdraw("chitra")
    log = run("audit", "--json").records
    assert [entry["action"] for entry in log[3:]] == [
        *(f"case {what}" for what in ("new", "add", "examine", "edit", "opinion", "withdraw")),
        "rename",
        "withdraw",
    ]
    previous = "0" * 64
    for entry in log:  # As the manual tells a third party to check it.
        fields = [
            previous,
            *(str(entry[k]) for k in ("entry", "time", "user", "action", "details")),
        ]
        previous = hashlib.sha256("\n".join(fields).encode()).hexdigest()
        assert entry["hash"] == previous
    ran = run("verify", "--json", "--head", log[2]["hash"].upper())
    assert ran.code == 0
    assert ran.records == [
        {
            "intact": True,
            "originals": 4,
            "entries": 11,
            "audit_head": previous,
            "problems": [],
            "notes": [],
        }
    ]


@pytest.mark.parametrize("change", ["UPDATE audit SET user = 'x'", "DELETE FROM audit"])
def test_the_log_is_append_only(lab, change):
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        edit(lab, change)


@pytest.mark.parametrize(
    ("script", "named"),
    [
        ("UPDATE samples SET writer = 2 WHERE id = 1", "differs from the audit log in writer"),
        ("UPDATE writers SET name = 'x' WHERE id = 2", "Table writers, row 2 (bindu)"),
        ("DELETE FROM samples WHERE id = 3", "removed"),
        ("INSERT INTO writers VALUES (9, 'x', 'x')", "added without an entry"),
        ("UPDATE cases SET opinion = 'Bindu wrote it.'", "in opinion"),
        ("UPDATE exhibits SET record = replace(record, 'true', 'false')", "Q1"),
        (UNGUARD + "UPDATE audit SET time = '2001' WHERE entry = 2", "entry 2 (enroll, 2001)"),
        (UNGUARD + "UPDATE audit SET details = '[' WHERE entry = 1", "entry 1"),
        (UNGUARD + "UPDATE audit SET hash = 'f' WHERE entry = 2", "does not follow"),
        (UNGUARD + "DELETE FROM audit WHERE entry = 2", "between entries 1 and 3"),
        (UNGUARD + "DELETE FROM audit WHERE entry = 5", "had reached entry 5"),
        ("DROP TABLE exhibits", "exhibits"),
    ],
)
def test_an_edit_behind_the_logs_back_is_named(lab, case, run, script, named):
    edit(lab, script)
    ran = run("verify")
    assert ran.code == 4
    assert named in ran.out + ran.err


def test_changed_originals_are_named_and_can_be_restored(lab, case, scans, run):
    for sha256 in (lab.pages("anil")[0].sha256, lab.cases.get(case).exhibits[0].sha256):
        with (lab.folder / "originals" / sha256[:2] / sha256).open("ab") as original:
            original.write(b"\0")
    ran = run("verify")
    assert ran.code == 4
    assert "1.png, enrolled for anil" in ran.out
    assert "bindu.png, exhibit Q1 of case 12/2026" in ran.out
    lab.enroll(scans / "known")
    lab.cases.add(case, scans / "questioned" / "bindu.png", original=True)
    assert run("verify").code == 0
    found = [json.loads(entry.details)["found"] for entry in lab.audit_log()[-2:]]
    assert all("has changed" in each for each in found)


def test_an_older_database_put_back_is_noticed(lab, tmp_path):
    shutil.copy(lab.folder / "lab.sqlite", tmp_path / "older")
    lab.withdraw("anil")
    head = lab.verify().audit_head
    shutil.copy(tmp_path / "older", lab.folder / "lab.sqlite")
    assert "had reached entry 4" in lab.verify().problems[0]
    with pytest.raises(LabError, match="had reached entry 4"):
        lab.rename("bindu", "x")
    (lab.folder / "audit-head").unlink()
    assert lab.verify().problems == ()
    assert "--head" in lab.verify().notes[0]
    assert head in lab.verify(head).problems[0]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda lab: edit(lab, "PRAGMA user_version = 99"), "newer release"),
        (lambda lab: edit(lab, "PRAGMA application_id = 7"), "not a kaippada lab"),
        (lambda lab: (lab.folder / "lab.sqlite").write_bytes(b"?" * 5000), "damaged"),
        (lambda lab: (lab.folder / "lab.sqlite").write_bytes(b""), "missing or empty"),
        (lambda lab: (lab.folder / "lab.sqlite").unlink(), "missing or empty"),
    ],
)
def test_a_newer_or_damaged_lab_is_refused_untouched(lab, scans, run, damage, cause):
    damage(lab)
    before = contents(lab.folder)
    for command in (
        ["enroll", scans / "known"],
        ["identify", scans / "questioned"],
        ["case", "new", "1", "--examiner", "E"],
        ["writers", "list"],
        ["reindex"],
        ["verify"],
    ):
        ran = run(*command)
        assert (ran.code, cause in ran.err) == (4, True)
    assert contents(lab.folder) == before


def test_a_mistyped_lab_does_not_pass(run, tmp_path):
    assert run("verify", "--lab", tmp_path / "typo").code == 2
    assert not (tmp_path / "typo").exists()
