"""The examiner's own work, from the command line."""

from forensic import Instructions


def test_items_corrections_conclusions_and_settings(run, lab, case):
    def did(*arguments):
        ran = run(*arguments, "--lab", lab.folder)
        assert ran.code == 0, ran.err
        return ran.out

    did("settings", "--name", "Lab", "--conclusion", "Yes", "--conclusion", "No")
    assert "Lab\n  Street" in did("settings", "--address", "Street")
    did("case", "edit", case, "--number", "2", "--reviewer", "R", "--court-number", "CC 1")
    did("case", "correct", "2", "Q1", "--label", "Sheet", "--copy", "--reason", "Slip")
    assert did("case", "mark", "2", "Sheet", "--outline", "0,0; 900, 0 900,400").startswith("Q1: ")
    did("case", "mark", "2", "--sample", 1, "--role", "admitted")
    did("case", "unmark", "2", "Q1")
    did("case", "conclude", "2", "--question", "Who?", "--conclusion", "no", "--reasons", "Slant.")
    did("case", "review", "2", "--disagree", "--remarks", "Too firm.")
    shown = did("case", "show", "2")
    for words in (
        "Court number: CC 1",
        "Item A1",
        "'Q1' to 'Sheet'",
        "Who? No",
        "R does not agree",
    ):
        assert words in shown
    assert "Item Q1" not in shown


def test_instructions_add_up_until_they_are_cleared(run, lab, scans):
    file, sha256 = scans / "known" / "anil" / "1.png", lab.pages("anil")[0].sha256
    run("instruct", file, "--erase", "0,0,100,50", "--no-flip", "--lab", lab.folder)
    run("instruct", file, "--restore", "0,0 20,0 20,20", "--turn", 0, "--lab", lab.folder)
    box, corners = [(0, 0), (100, 0), (100, 50), (0, 50)], [(0, 0), (20, 0), (20, 20)]
    assert lab.instructions(sha256) == Instructions([box], [corners], turn=0, flip=False)
    for option, wrong in (("--turn", 45), ("--erase", "1,2,3"), ("--ink-colour", "1,2,300")):
        assert run("instruct", file, option, wrong, "--lab", lab.folder).code == 2
    run("instruct", file, "--clear", "--lab", lab.folder)
    assert not lab.instructions(sha256)
