"""The lab's messages name commands and options. In the browser they must name its screens."""

import re
from typing import Any

# The keys of answers under which the lab's own sentences stand. Users' text stands under others.
_MESSAGES = {"error", "reason", "warnings", "withheld", "calibration_needed", "notes", "basis"}

_SCREENS = {
    "calibrate": "Calibration",
    "enroll": "Writers",
    "writers": "Writers",
    "verify": "Audit log",
    "audit": "Audit log",
    "case": "Cases",
    "group": "Groups",
    "form": "Collect",
}
_REWORDINGS = [
    (re.compile(pattern), words)
    for pattern, words in (
        (
            r"([Rr])un 'kaippada calibrate[^']*'",
            lambda m: f"{_cased(m, 'go')} to Calibration and calibrate",
        ),
        (
            r"([Rr])un 'kaippada verify'( on the lab)?",
            lambda m: f"{_cased(m, 'verify')} the lab under Audit log",
        ),
        (r"Run 'kaippada enroll' first(, or check --lab)?", "Enrol some under Writers first"),
        (r"Run 'kaippada case examine' first", "Examine it first"),
        (r"with 'kaippada case add'", "under Exhibits"),
        (r"with 'kaippada case edit'", "under Edit particulars"),
        (r"'kaippada verify' says", "verifying the lab under Audit log says"),
        (r"'kaippada case list' shows the cases", "Choose one under Cases"),
        (r"'kaippada case show' lists them", "They are listed under Results"),
        (r"'kaippada writers list' shows who is", "Choose one under Writers"),
        (r"'kaippada writers show' lists them", "They are listed on the writer's screen"),
        (r"Give --writer NAME or --known PATH", "Tick a writer, or add a known exhibit"),
        (r"enrol their files with --writer", "enrol their files under the other name"),
        (r"Leave out --method( and --classifier)?", "Choose the default method"),
        (
            r"Give --head with the hash in your latest report",
            "Check that the log holds the hash in your latest report",
        ),
        (r"; --together takes several short files as one", ""),
        (r"Try again with --jobs 1", "Close other programs and try again"),
        (r", or check --lab| Check --lab\.", ""),
        (r"(with |[Gg]ive )?--calibration( NAME)?", lambda m: f"{m[1] or ''}a calibration's name"),
        (r"--kind (\w+)", r"the kind \1"),
        (
            r"(Say which|Make one whole file of it) with 'kaippada ink convert.*",
            "Save it as InkML and give that.",
        ),
        (r"run the command again", "try again"),
        (r"([Rr]un |with )?'kaippada (\w+)[^']*'", lambda m: _screen(m)),
    )
]


def for_browser(value: Any, is_message: bool = False) -> Any:
    """JSON values with the lab's own sentences reworded."""
    if isinstance(value, dict):
        return {key: for_browser(each, key in _MESSAGES) for key, each in value.items()}
    if isinstance(value, list):
        return [for_browser(each, is_message) for each in value]
    if is_message and isinstance(value, str):
        for pattern, words in _REWORDINGS:
            value = pattern.sub(words, value)
    return value


def _cased(match: re.Match[str], word: str) -> str:
    return word.capitalize() if match[1][0].isupper() else word


def _screen(match: re.Match[str]) -> str:
    """A command that has no wording of its own above becomes the screen that does its work."""
    if match[2] not in _SCREENS:
        return match[0]
    lead = {"Run ": "Use ", "run ": "use "}.get(match[1], match[1] or "")
    return f"{lead}the {_SCREENS[match[2]]} screen"
