"""No message that can reach the browser tells its reader to run a command."""

import ast
import re
from pathlib import Path

import casefiles
from casefiles.workbench.wording import for_browser

COMMAND = re.compile(r"'kaippada \w|(?<![\w-])--[a-z]|command line|run the command")
SOURCES = ("cases", "examining", "known", "store")
# Messages about paths, manifests and options for which the workbench has no field.
NOT_IN_THE_BROWSER = ("attribution.py", "manifest.py", "codebook.py")


# The workbench's forms cannot make these mistakes, nor does it start on what is no lab.
NEVER_SHOWN = re.compile(r"--identify|given as --lab")


def sentences():
    folder = Path(casefiles.__file__).parent
    for path in (path for name in SOURCES for path in (folder / name).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and id(node) not in docstrings and path.name not in NOT_IN_THE_BROWSER:
                yield node.value


def test_the_labs_messages_name_screens_in_place_of_commands():
    naming = [each for each in sentences() if COMMAND.search(each) and not NEVER_SHOWN.search(each)]
    assert len(naming) > 10
    reworded = for_browser({"warnings": naming})["warnings"]
    assert [each for each in reworded if COMMAND.search(each)] == []


def test_what_a_user_wrote_is_left_alone():
    case = {
        "request": "Run 'kaippada verify'",
        "exhibits": [{"description": "Run 'kaippada verify'"}],
    }
    assert for_browser(case) == case
